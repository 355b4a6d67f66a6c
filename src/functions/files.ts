import { posix, resolve, sep } from "node:path";
import { boolValue, setValue, stringValue } from "../values/build.ts";
import { BOOL, STRING, setType } from "../values/type.ts";
import { define, type Functions, stringParameter, textFunction } from "./define.ts";
import { findFiles } from "./files/glob.ts";
import { asInProgram } from "./files/paths.ts";
import { cleanPath, expandHome, readBytes, readText, statusOf } from "./files/read.ts";
import { type FunctionContext, type FunctionDefinition, QuotingError } from "./function.ts";

export const fileFunctions: Functions = {
  abspath: pathFunction("A path made absolute, starting from the program's directory.", (path, { baseDirectory }) =>
    resolve(baseDirectory, path).replaceAll(sep, "/"),
  ),

  basename: textFunction("The last part of a path.", ["path"], (path) =>
    path === "" ? "." : posix.basename(path) || "/",
  ),

  dirname: textFunction("A path without its last part.", ["path"], (path) =>
    cleanPath(path.slice(0, path.lastIndexOf("/") + 1)),
  ),

  file: pathFunction("The contents of a UTF-8 text file.", readText),

  filebase64: pathFunction("The contents of any file, as Base64.", (path, context) =>
    readBytes(path, context).toString("base64"),
  ),

  fileexists: define({
    description: "Whether a file exists. A directory is an error.",
    parameters: [stringParameter("path")],
    returns: BOOL,
    body([{ value: path }], context) {
      const status = statusOf(path, context);
      if (status === undefined || status.isFile()) return boolValue(status !== undefined);
      const kind = status.isDirectory() ? "a directory" : "a device, a pipe or a socket";
      throw new QuotingError(path, (quoted) => `${quoted} is ${kind}, not a file.`, 0);
    },
  }),

  fileset: define({
    description: "The files under a directory that match a pattern with `*`, `**`, `?`, `[a-z]` or `{a,b}`.",
    parameters: [stringParameter("path"), stringParameter("pattern")],
    returns: setType(STRING),
    body: ([path, pattern], context) =>
      setValue(
        STRING,
        findFiles(context.baseDirectory, asInProgram(path.value, context), pattern.value).map(stringValue),
      ),
  }),

  pathexpand: textFunction("Replaces a leading `~` by the home directory.", ["path"], expandHome),
};

export function pathFunction(
  description: string,
  compute: (path: string, context: FunctionContext) => string,
): FunctionDefinition {
  return define({
    description,
    parameters: [stringParameter("path")],
    returns: STRING,
    body: ([path], context) => stringValue(compute(path.value, context)),
  });
}
