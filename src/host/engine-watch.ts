import { connect } from "node:net";

const INTERVAL_MS = 1000;

/**
 * Calls `onGone` once nothing listens at the engine's address. An engine that is killed stops none of its plugins,
 * and their parent process or standard input say nothing when a wrapper script stands in between.
 */
export function watchEngine(address: string, onGone: () => void): void {
  const colon = address.lastIndexOf(":");
  const target = { host: address.slice(0, colon).replace(/^\[|\]$/g, ""), port: Number(address.slice(colon + 1)) };
  const probeLater = (): void => void setTimeout(probe, INTERVAL_MS).unref();

  function probe(): void {
    const socket = connect(target, () => socket.destroy()).unref();
    socket.on("error", (cause: NodeJS.ErrnoException) => cause.code === "ECONNREFUSED" && onGone());
    socket.on("close", probeLater);
  }

  probeLater();
}
