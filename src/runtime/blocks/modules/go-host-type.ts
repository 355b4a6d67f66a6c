const REGISTRY_ADDRESS = /^(?:[\w-]+(?:\.[\w-]+)+(?::\d+)?\/)?[\w-]+\/([\w-]+)\/[a-z0-9]+$/;

/** The type that the official Go host gives a module with this source, and so left in its stacks. */
export function goHostType(source: string): string {
  const words = sourceName(source).split(/[-. _]/);
  return `components:index:${words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("")}`;
}

function sourceName(source: string): string {
  const [address = "", subdirectory] = source
    .replace(/\?.*/, "")
    .replace(/^.*?:\/\//, "")
    .split("//");
  const isShorthand = /^(github\.com|bitbucket\.org)\//.test(address) || source.includes("://");
  const registryName = isShorthand ? undefined : REGISTRY_ADDRESS.exec(address)?.[1];
  return subdirectory ? lastSegment(subdirectory) : (registryName ?? lastSegment(address).replace(/\.git$/, ""));
}

function lastSegment(path: string): string {
  return path.split(/[/:]/).findLast((segment) => segment !== "") ?? "";
}
