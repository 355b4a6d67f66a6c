const LARGE_BYTES = 256 * 2 ** 20;
const INTERVAL_MS = 250;

/**
 * V8 lets a heap grow to four times what is alive before it collects again. This holds a large one closer. A small
 * one is left alone, because the code cache is valid only under the flags that it was made with.
 */
export function restrainHeapGrowth(): void {
  const timer = setInterval(async () => {
    if (process.memoryUsage.rss() < LARGE_BYTES) return;
    clearInterval(timer);
    const { setFlagsFromString } = await import("node:v8");
    setFlagsFromString("--heap-growing-percent=20");
    // The next collection was planned under the old setting.
    (await import("../values/memory.ts")).collectGarbage();
    process.prependOnceListener("exit", () => setFlagsFromString("--heap-growing-percent=0"));
  }, INTERVAL_MS).unref();
}
