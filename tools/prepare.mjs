// npm runs this before it packs the package, also when it installs from a git URL.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { installDependencies } from "./dependencies.mjs";
import { buildProduct, manifest, ROOT } from "./project.mjs";

/**
 * For `npm install --global <git URL>`, npm runs a second `npm install` in a temporary clone, and passes --global on to
 * it. That turns the package's global directory into a link to the clone, so the package would be unpacked there and
 * deleted with it. Once that second npm has ended, this puts the directory back.
 */
function undoGlobalLink({ npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: withinSecondNpm }) {
  if (!prefix || withinSecondNpm || !basename(ROOT).startsWith("git-clone")) return;
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", manifest.name);
  if (!existsSync(installed) || realpathSync(installed) !== realpathSync(ROOT)) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

installDependencies();
buildProduct();
undoGlobalLink(process.env);
