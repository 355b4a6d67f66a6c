import { once } from "node:events";
import { type FSWatcher, readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

/** Saving a file, or switching a branch, makes several changes in a row. */
const SETTLING_MS = 100;
const SKIPPED_NAME = /^\.|^node_modules$|~$/;
/** While tests run, only these count, since providers and provisioners write other files. */
const SOURCE_NAME = /\.(hcl|tf|tofu|tfvars|tftest|tofutest|tfmock)(\.json)?$/;

/** Does the work now, and again after each change under the directory, until stopped. Gives its last result. */
export async function watching(
  directory: string,
  stop: AbortSignal,
  stderr: NodeJS.WriteStream,
  work: () => Promise<boolean>,
): Promise<boolean> {
  for (;;) {
    let isWorking = true;
    const changed = new AbortController();
    const watchers = watchersUnder(directory, (name) => {
      if (!SKIPPED_NAME.test(name) && (!isWorking || SOURCE_NAME.test(name))) changed.abort();
    });
    try {
      const result = await work();
      await delay(SETTLING_MS);
      isWorking = false;
      if (!stop.aborted) stderr.write("\nWaiting for a change. Ctrl-C ends this.\n");
      const ended = AbortSignal.any([stop, changed.signal]);
      if (!ended.aborted) await once(ended, "abort");
      if (stop.aborted) return result;
    } finally {
      for (const watcher of watchers) watcher.close();
    }
    await delay(SETTLING_MS);
  }
}

/** One for each directory, since a recursive one would also go through `.git` and `node_modules`. */
function watchersUnder(directory: string, onChange: (name: string) => void): FSWatcher[] {
  const inner = readdirSync(directory, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && !SKIPPED_NAME.test(entry.name),
  );
  const own = watch(directory, (_, name) => onChange(name ?? "")).on("error", () => onChange(""));
  return [own, ...inner.flatMap(({ name }) => watchersUnder(join(directory, name), onChange))];
}
