// Preloaded through NODE_OPTIONS. When a host or the editor server exits, it appends what that process used to a file.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Usage } from "./usage.ts";

const STATUS_FILE = "/proc/self/status";
const { BENCH_USAGE_FILE: file } = process.env;

/** On Linux, `maxRSS` starts from the peak of the parent process. */
function peakKilobytes(): number {
  const own = existsSync(STATUS_FILE) && /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS_FILE, "utf8"));
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

if (file && (basename(process.argv[1] ?? "").startsWith("pulumi-language-hcl") || process.argv[2] === "lsp")) {
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    const usage: Usage = { cpuSeconds: (user + system) / 1e6, peakMegabytes: (peakKilobytes() * 1024) / 1e6 };
    appendFileSync(file, `${JSON.stringify(usage)}\n`);
  });
}
