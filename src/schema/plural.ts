/*
 * The plurals that Pulumi's Terraform bridge gives to list properties. They are part of every bridged provider's
 * interface, so the mistakes ("ref" to "reves", "archive" to "arc") have to be made here too.
 */

/** Words whose plural the endings below would get wrong. They count only as a whole name. */
const IRREGULAR: ReadonlyMap<string, string> = new Map(
  `atlas:atlases beef:beefs cafe:cafes foot:feet genus:genera goose:geese graffito:graffiti hero:heroes loaf:loaves
  money:monies mythos:mythoi numen:numina ox:oxen penis:penises potato:potatoes tooth:teeth trilby:trilbys turf:turfs`
    .split(/\s+/)
    .map((pair) => pair.split(":") as [string, string]),
);

const UNCHANGED: ReadonlySet<string> = new Set(
  `amoyese bison borghese bream buffalo cantus carp chassis cod coitus congoese djinn eland elk equipment faroese
  flounder foochowese genevese genoese gilbertese graffiti hottentotese information kiplingese kongoese lucchese
  mackerel maltese moose nankingese nexus niasese pekingese people piedmontese pistoiese portuguese rice salmon
  sarawakese sea-bass shavese swine trout tuna vermontese wenchowese whiting wildebeest yengeese`.split(/\s+/),
);

const UNCHANGED_ENDING = /(?:media|[nrlm]ese|deer|fish|pox|sheep)$/;

/** The first that matches is replaced. */
const ENDINGS: readonly (readonly [RegExp, string])[] = [
  [/quiz$/, "quizzes"],
  [/(?<=[ml])ouse$/, "ice"],
  [/(?<=matr|vert|ind)[ie]x$/, "ices"],
  [/(?<=x|ch|ss|sh|alias|buffalo|tomato)$/, "es"],
  [/(?<=[^aeiouy]|qu)y$/, "ies"],
  [/hive$/, ""],
  [/(?<=[^f])fe$|(?<=[lre])f$/, "ves"],
  [/(?<=s|ax|cris|test)is$/, "es"],
  [/(?<=[ti])um$/, "a"],
  [/person$/, "people"],
  [/man$/, "men"],
  [/child$/, "children"],
  [/(?<=alumn|bacill|cact|foc|fung|nucle|radi|stimul|syllab|termin|vir)us$/, "i"],
  [/us$/, "uses"],
  [/s?$/, "s"],
];

/** The plural of a Terraform attribute name, which is in lower case. */
export function pluralOf(name: string): string {
  if (UNCHANGED.has(name) || UNCHANGED_ENDING.test(name)) return name;
  const ending = ENDINGS.find(([pattern]) => pattern.test(name));
  return IRREGULAR.get(name) ?? (ending ? name.replace(...ending) : name);
}
