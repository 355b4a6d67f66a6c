import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import {
  basic,
  gitBackend,
  inTurn,
  makeRepository,
  requiring,
  startServer,
  status,
} from "../../support/module-servers.ts";
import { machine, scratchDirectory } from "./machine.ts";

const scratch = scratchDirectory();
const server = await startServer();
afterAll(() => server.close());
const backend = gitBackend(scratch);
server.serve("/git/*", backend);

const repository = makeRepository(join(scratch, "net"));
const first = repository.commit({ "main.tf": "first\n" });
repository.git("tag", "--annotate", "--message=Release", "v1");
repository.git("branch", "release/1");
symlinkSync(scratch, join(repository.directory, "outside"));
repository.commit({ "main.tf": "second\n" });
const url = `${server.origin}/git/net`;

describe.concurrent("a git source", () => {
  it.each([
    ["", "second\n"],
    ["?ref=v1", "first\n"],
    ["?ref=release/1&depth=1", "first\n"],
    [`?ref=${first}`, "first\n"],
    [`?ref=${first.slice(0, 8)}`, "first\n"],
  ])("checks out the ref of %j", async (query, text) => {
    const user = machine(scratch);
    expect(await user.read(`git::${url}${query}`)).toBe(text);
    if (query !== "") expect(user.pins()[0].content).toBe(`git:${first}`);
  });

  it("keeps a branch at its locked commit, on another machine too", async () => {
    const moving = makeRepository(join(scratch, "moving"));
    moving.commit({ "main.tf": "old" });
    const source = `git::file://${moving.directory}?ref=main`;
    const user = machine(scratch);
    await user.install(source);
    moving.commit({ "main.tf": "new" });
    const colleague = machine(scratch, {}, user.projectDirectory);
    // The first protocol does not serve a commit that no ref names.
    writeFileSync(join(colleague.home, ".gitconfig"), "[protocol]\nversion = 0\n");
    expect(await colleague.read(source)).toBe("old");
    expect(await colleague.read(source, undefined, { upgrade: true })).toBe("new");
    writeFileSync(user.lockFile, readFileSync(user.lockFile, "utf8").replace(/git:\w{40}/, `git:${first}`));
    expect(await user.failure(source)).toMatchObject({ summary: "Locked commit not found" });
  });

  it("uses the user's settings, but not their repository or their line ends", async () => {
    const foreign = join(scratch, "foreign");
    const user = machine(scratch, { GIT_DIR: foreign });
    writeFileSync(
      join(user.home, ".gitconfig"),
      `[core]\nautocrlf = true\n[url "${url}"]\ninsteadOf = git@127.0.0.1:net\n`,
    );
    const { directory } = await user.install("git@127.0.0.1:net?ref=v1");
    expect(readFileSync(join(directory, "main.tf"), "utf8")).toBe("first\n");
    expect(readdirSync(directory)).toEqual(["main.tf"]);
    expect(existsSync(foreign)).toBe(false);
  });

  it("signs in, for submodules too, and neither shows nor stores the password", async () => {
    const outer = makeRepository(join(scratch, "outer"));
    outer.git("submodule", "add", "../net", "vendor");
    outer.commit({});
    server.serve("/private/*", requiring(basic("me:s3cret '$x"), backend));
    const user = machine(scratch);
    writeFileSync(join(user.home, ".gitconfig"), "[credential]\nhelper = store\n");
    expect(await user.read(`git::http://me:s3cret%20'$x@${server.host}/private/outer//vendor`)).toBe("second\n");
    const failure = await user.failure(`git::http://me:s3cret-old@${server.host}/private/net`);
    expect(failure?.summary).toBe("Module access denied");
    expect(JSON.stringify(failure) + user.everything()).not.toContain("s3cret");
  });

  it("tries again when the server is busy", async () => {
    server.serve("/busy/*", inTurn(status(429), backend));
    expect(await machine(scratch).read(`git::${server.origin}/busy/net`)).toBe("second\n");
  });

  it("explains what is missing", async () => {
    const user = machine(scratch);
    expect(await user.failure(`git::${url}?ref=v9`)).toMatchObject({ summary: "Git ref not found" });
    expect((await user.failure(`git::${url}-gone`))?.detail).toContain("not found");
    expect((await user.failure(`git::${url}//outside`))?.detail).toContain("leads out of the package");
    expect(await machine(scratch, { PATH: scratch }).failure(`git::${url}`)).toMatchObject({
      summary: "Git not found",
    });
  });
});
