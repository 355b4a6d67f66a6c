import { type Diagnostic, error, warning } from "../syntax/diagnostic.ts";
import { type Dialect, PULUMI_DIALECT, TERRAFORM_DIALECT } from "./dialect.ts";
import { type Directory, isBroken, type ParsedFile, readFile, startOf } from "./files.ts";

export interface ProgramFiles {
  readonly dialect: Dialect;
  readonly files: readonly ParsedFile[];
}

const PROGRAM_EXTENSION = /\.(hcl|tf|tofu)(\.json)?$/i;
const OTHER_TOOLS =
  /^(terragrunt(\.stack|\.values)?|docker-bake(\..+)?|.+\.(lock|tftest|tofutest|tfmock|tfquery|tfstack|tfcomponent|tfdeploy|tfbackend|pkr|pkrvars|nomad|tm))\.hcl(\.json)?$/i;

const BLOCK_TYPES =
  "resource|data|module|variable|locals|output|provider|terraform|pulumi|call|check|moved|import|removed|ephemeral|language";
const BLOCK_TYPE = new RegExp(`^(${BLOCK_TYPES})$`);
/** Works on the text, so that a file that does not parse is still recognised. */
const BLOCK_HEADER = new RegExp(
  `^[ \\t{]*(?:(?:${BLOCK_TYPES})(?:[ \\t]*[{"]|[ \\t]+\\w)|"(?:${BLOCK_TYPES})"\\s*:)`,
  "m",
);

/** Whether a file of this name may be part of a module. */
export function isProgramFileName(name: string): boolean {
  return PROGRAM_EXTENSION.test(name) && !OTHER_TOOLS.test(name);
}

export function isOverride(file: ParsedFile): boolean {
  return /(^|_)override$/.test(file.baseName.replace(PROGRAM_EXTENSION, ""));
}

/** Picks out the files of a module. Leaving one out would delete its resources, so any doubt is reported. */
export function findProgramFiles(directory: Directory, diagnostics: Diagnostic[]): ProgramFiles {
  const candidates = candidateNames(directory)
    .flatMap((name) => readFile(directory, name) ?? [])
    .filter((file) => hasLowerCaseExtension(file, diagnostics));
  const terraform = withoutStrayTofu(
    candidates.filter((file) => extensionOf(file) !== "hcl"),
    diagnostics,
  );
  const pulumi = candidates.filter((file) => extensionOf(file) === "hcl");
  if (terraform.length === 0) {
    return { dialect: PULUMI_DIALECT, files: pulumi.filter((file) => !isSettingsFile(file, diagnostics)) };
  }

  const rival = pulumi.find((file) => mayHoldProgram(file) && !belongsToOtherTool(file));
  if (!rival) return { dialect: TERRAFORM_DIALECT, files: terraform };
  const own = terraform.find((file) => isBroken(file) || topLevelNames(file).length > 0);
  if (!own) return { dialect: PULUMI_DIALECT, files: pulumi.filter((file) => !isSettingsFile(file, diagnostics)) };
  diagnostics.push(
    error(
      "Mixed program files",
      `Both ${rival.source.name} and ${own.source.name} hold part of a program, but a module is either .hcl files or .tf files.`,
      startOf(rival.source),
      "Give all of them the same extension, or move one kind to another directory.",
    ),
  );
  return { dialect: TERRAFORM_DIALECT, files: terraform };
}

/** The names of the `.hcl` files that a run would read, but for those that look like another tool's. */
export function hclFilesOfModule(directory: Directory): string[] {
  const { dialect, files } = findProgramFiles(directory, []);
  if (dialect !== PULUMI_DIALECT) return [];
  const own = files.filter((file) => !belongsToOtherTool(file));
  // Terragrunt keeps shared values in files of nothing but locals.
  const isTerragrunt = own.length < files.length || directory.names.includes("terragrunt.hcl");
  const hasOnlyLocals = own.every((file) => topLevelNames(file).every((name) => name === "locals"));
  return isTerragrunt && hasOnlyLocals ? [] : own.map(({ baseName }) => baseName);
}

/** As in OpenTofu, `main.tofu` takes the place of `main.tf`. */
function candidateNames({ names }: Directory): string[] {
  const all = new Set(names);
  return names.filter((name) => {
    const twin = name.replace(/\.tf(\.json)?$/, ".tofu$1");
    return isProgramFileName(name) && (twin === name || !all.has(twin));
  });
}

function extensionOf(file: ParsedFile): string | undefined {
  return PROGRAM_EXTENSION.exec(file.baseName)?.[1];
}

function hasLowerCaseExtension(file: ParsedFile, diagnostics: Diagnostic[]): boolean {
  const wanted = file.baseName.replace(PROGRAM_EXTENSION, (extension) => extension.toLowerCase());
  if (wanted === file.baseName) return true;
  const report = mayHoldProgram(file) ? error : warning;
  const detail = `${file.source.name} is not read, because the extension of a program file is in lower case.`;
  diagnostics.push(report("Upper-case file extension", detail, undefined, `Rename it to ${wanted}, or move it away.`));
  return false;
}

/** Terraform never opens a `.tofu` file, so one that is no program at all must not break a `.tf` module. */
function withoutStrayTofu(files: readonly ParsedFile[], diagnostics: Diagnostic[]): readonly ParsedFile[] {
  if (!files.some((file) => extensionOf(file) === "tf")) return files;
  return files.filter((file) => {
    if (extensionOf(file) === "tf" || !isBroken(file) || mayHoldProgram(file)) return true;
    diagnostics.push(notRead(file, "it is not valid HCL and holds no block of a program"));
    return false;
  });
}

/** Backend settings and the like: arguments, and no block. */
function isSettingsFile(file: ParsedFile, diagnostics: Diagnostic[]): boolean {
  const { body } = file;
  if (isBroken(file) || body.syntax !== "native" || body.blocks.length > 0 || body.attributes.length === 0)
    return false;
  if (body.attributes.some(({ name }) => BLOCK_TYPE.test(name))) return false;
  if (!/backend/i.test(file.baseName)) diagnostics.push(notRead(file, "it holds only arguments, and no block"));
  return true;
}

function notRead(file: ParsedFile, reason: string): Diagnostic {
  return warning("File left out", `${file.source.name} is not part of the program: ${reason}.`);
}

function mayHoldProgram(file: ParsedFile): boolean {
  if (!isBroken(file)) return topLevelNames(file).some((name) => BLOCK_TYPE.test(name));
  const { text } = file.source;
  const cannotTell = text === "";
  return cannotTell || BLOCK_HEADER.test(text);
}

/** Terragrunt, Nomad and others share `locals` and `variable` with us, next to blocks of their own. */
function belongsToOtherTool(file: ParsedFile): boolean {
  const names = topLevelNames(file);
  const hasForeign = names.some((name) => !BLOCK_TYPE.test(name));
  return hasForeign && !names.some((name) => name === "resource" || name === "module");
}

function topLevelNames({ body }: ParsedFile): string[] {
  if (body.syntax === "native") {
    return [...body.blocks.map((block) => block.type), ...body.attributes.map(({ name }) => `${name} =`)];
  }
  const objects = body.value.kind === "tuple" ? body.value.items : [body.value];
  return objects
    .flatMap((object) => (object.kind === "object" ? object.items : []))
    .flatMap(({ key }) => (key.kind === "jsonString" && key.text !== "//" ? [key.text] : []));
}
