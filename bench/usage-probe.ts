// Preloaded through NODE_OPTIONS. When one of our processes exits, it appends what that process used to a file.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { ProcessUsage } from "./usage.ts";

const STATUS_FILE = "/proc/self/status";
const { BENCH_USAGE_FILE: file } = process.env;

/** On Linux, `maxRSS` starts from the peak of the parent process. */
function peakKilobytes(): number {
  const own = existsSync(STATUS_FILE) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS_FILE, "utf8"));
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

const executable = basename(process.argv[1] ?? "");

if (file && executable.includes("hcl")) {
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    const usage: ProcessUsage = {
      executable,
      cpuSeconds: (user + system) / 1e6,
      peakMegabytes: (peakKilobytes() * 1024) / 1e6,
    };
    appendFileSync(file, `${JSON.stringify(usage)}\n`);
  });
}
