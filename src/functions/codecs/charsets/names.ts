import { QuotingError } from "../../function.ts";

/** The IANA names of one encoding on each line. The first is the one that iconv-lite knows, if it has the encoding. */
const CHARSETS = `
  UTF-8 csUTF8
  UTF-16 csUTF16
  UTF-16BE csUTF16BE
  UTF-16LE csUTF16LE
  US-ASCII iso-ir-6 ANSI_X3.4-1968 ANSI_X3.4-1986 ISO_646.irv:1991 ISO646-US us IBM367 cp367 csASCII
  ISO-8859-1 ISO_8859-1:1987 iso-ir-100 ISO_8859-1 latin1 l1 IBM819 CP819 csISOLatin1
  ISO-8859-2 ISO_8859-2:1987 iso-ir-101 ISO_8859-2 latin2 l2 csISOLatin2
  ISO-8859-3 ISO_8859-3:1988 iso-ir-109 ISO_8859-3 latin3 l3 csISOLatin3
  ISO-8859-4 ISO_8859-4:1988 iso-ir-110 ISO_8859-4 latin4 l4 csISOLatin4
  ISO-8859-5 ISO_8859-5:1988 iso-ir-144 ISO_8859-5 cyrillic csISOLatinCyrillic
  ISO-8859-6 ISO_8859-6:1987 iso-ir-127 ISO_8859-6 ECMA-114 ASMO-708 arabic csISOLatinArabic ISO-8859-6-E ISO-8859-6-I
  ISO-8859-7 ISO_8859-7:1987 iso-ir-126 ISO_8859-7 ELOT_928 ECMA-118 greek greek8 csISOLatinGreek
  ISO-8859-8 ISO_8859-8:1988 iso-ir-138 ISO_8859-8 hebrew csISOLatinHebrew ISO-8859-8-E ISO-8859-8-I
  ISO-8859-9 ISO_8859-9:1989 iso-ir-148 ISO_8859-9 latin5 l5 csISOLatin5
  ISO-8859-10 ISO_8859-10:1992 iso-ir-157 latin6 l6 csISOLatin6
  ISO-8859-13 csISO885913
  ISO-8859-14 iso-ir-199 ISO_8859-14:1998 ISO_8859-14 latin8 iso-celtic l8 csISO885914
  ISO-8859-15 ISO_8859-15 Latin-9 csISO885915
  ISO-8859-16 iso-ir-226 ISO_8859-16:2001 ISO_8859-16 latin10 l10 csISO885916
  windows-874 cswindows874
  ${[0, 1, 2, 3, 4, 5, 6, 7, 8].map((digit) => `windows-125${digit} cswindows125${digit}`).join("\n")}
  IBM437 cp437 437 csPC8CodePage437
  IBM850 cp850 850 csPC850Multilingual
  IBM852 cp852 852 csPCp852
  IBM855 cp855 855 csIBM855
  cp858 IBM00858 CCSID00858 CP00858 PC-Multilingual-850+euro csIBM00858
  IBM860 cp860 860 csIBM860
  IBM862 cp862 862 csPC862LatinHebrew
  IBM863 cp863 863 csIBM863
  IBM865 cp865 865 csIBM865
  IBM866 cp866 866 csIBM866
  IBM037 cp037 ebcdic-cp-us ebcdic-cp-ca ebcdic-cp-wt ebcdic-cp-nl csIBM037
  IBM1047 IBM-1047 csIBM1047
  IBM01140 CCSID01140 CP01140 ebcdic-us-37+euro csIBM01140
  KOI8-R csKOI8R
  KOI8-U csKOI8U
  macintosh mac csMacintosh
  Shift_JIS MS_Kanji csShiftJIS
  EUC-JP Extended_UNIX_Code_Packed_Format_for_Japanese csEUCPkdFmtJapanese
  EUC-KR csEUCKR
  GBK CP936 MS936 windows-936 csGBK
  GB18030 csGB18030
  Big5 csBig5`;

/** The canonical name of an encoding, in lower case. An unsupported one is blamed on the call's second argument. */
export function findCharset(name: string): string {
  const wanted = name.trim().toLowerCase();
  const lines = CHARSETS.trim().toLowerCase().split("\n");
  const charset = lines.map((line) => line.trim().split(" ")).find((names) => names.includes(wanted))?.[0];
  if (charset !== undefined) return charset;
  const advice = "Use an IANA name such as UTF-16LE, ISO-8859-1 or Shift_JIS.";
  throw new QuotingError(name, (quoted) => `${quoted} is not a supported encoding. ${advice}`, 1);
}
