import { cpus, machine } from "node:os";

const SYSTEMS: Readonly<Record<string, string>> = { win32: "windows", sunos: "solaris" };
const ARCHITECTURES: readonly (readonly [spellings: RegExp, name: string])[] = [
  [/^(?:x64|x86_64|amd64)$/, "amd64"],
  [/^(?:arm64|aarch64)$/, "arm64"],
  [/^(?:ia32|i[3-6]86)$/, "386"],
  [/^arm/, "arm"],
];

/** The platforms whose providers run here, such as `linux_amd64`: the processor's own, and then Node's. */
export function runnablePlatforms(): string[] {
  // Under Rosetta, even the kernel tells a process that the processor is Intel's.
  const isApple = process.platform === "darwin" && cpus()[0]?.model.includes("Apple");
  const reported = [isApple ? "arm64" : machine(), process.arch].filter((each) => each !== "unknown");
  const names = reported.map((each) => ARCHITECTURES.find(([spellings]) => spellings.test(each))?.[1] ?? each);
  return Array.from(new Set(names), (name) => `${SYSTEMS[process.platform] ?? process.platform}_${name}`);
}
