// With the real pulumi-resource-command on PATH these use it, and otherwise the stand-in.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../tools/project.mjs";
import { createProject } from "../support/project.ts";
import { generateSshKey, type SshServer, startSshServer } from "../support/ssh-server.ts";

const AWKWARD = `it's "$HOME" \`id\` \\n %s ! * ; # é`;
const literal = JSON.stringify;

async function sshServer(options?: Parameters<typeof startSshServer>[0]) {
  const server = await startSshServer(options);
  onTestFinished(server.close);
  return { ...server, read: (name: string) => readFileSync(join(server.home, name), "latin1") };
}

function connection({ port, user, hostKey }: SshServer, settings: Record<string, string | number>) {
  const all = { host: "127.0.0.1", port, user, host_key: hostKey, timeout: "10s", ...settings };
  return `connection {\n${Object.entries(all)
    .map(([name, value]) => `${name} = ${literal(value)}\n`)
    .join("")}}`;
}

test("local-exec runs once for each creation, with any interpreter, and destroy needs no program", async () => {
  const program = (word: string, generation: number) => `
    resource "terraform_data" "a" {
      triggers_replace = ${generation}
      provisioner "local-exec" {
        interpreter = [${literal(process.execPath)}, "-e"]
        working_dir = "sub dir"
        command     = "fs.appendFileSync('../log.txt', '${word} ' + process.env.TEXT + '\\\\n')"
        environment = { TEXT = ${literal(AWKWARD)} }
      }
      provisioner "local-exec" {
        command    = "echo id \${length(self.id)} >> log.txt; exit 1"
        on_failure = continue
      }
      provisioner "local-exec" {
        when    = destroy
        command = "echo destroy ${word} >> log.txt"
      }
    }`;
  const project = await createProject({ "main.tf": program("one", 1), "sub dir/.keep": "" });
  await project.preview();
  await project.up();
  expect(project.lines("log.txt")).toEqual([`one ${AWKWARD}`, "id 36"]);
  const commands = project.resources().filter(({ type }) => type === "command:local:Command");
  expect(commands.map(({ parent }) => parent)).toEqual(Array(3).fill(project.resource("a").urn));
  expect(project.stateText()).not.toContain(`"${project.directory}`);

  project.write({ "main.tf": program("edited", 1), "log.txt": "", "sub dir": null });
  await project.up();
  expect(project.lines("log.txt")).toEqual([]);

  project.write({ "main.tf": program("two", 2), "sub dir/.keep": "" });
  await project.up();
  project.write({ "main.tf": null });
  await project.destroy();
  expect(project.lines("log.txt")).toEqual(["destroy edited", `two ${AWKWARD}`, "id 36", "destroy two"]);
});

test("file and remote-exec by password: a file, a directory and content, once for each creation", async () => {
  const server = await sshServer();
  const program = (content: string, generation: number) => `
    resource "terraform_data" "address" { input = "127.0.0.1" }
    resource "terraform_data" "a" {
      triggers_replace = ${generation}
      ${connection(server, { password: server.password }).replace('"127.0.0.1"', "terraform_data.address.output")}
      provisioner "local-exec" { command = "echo ${content} > generated.txt" }
      provisioner "file" {
        source      = "generated.txt"
        destination = "generated copy.txt"
      }
      provisioner "file" {
        source      = "site"
        destination = "whole"
      }
      provisioner "file" {
        source      = "site/"
        destination = "~/contents"
      }
      provisioner "file" {
        content     = sensitive("${content}")
        destination = "content.txt"
      }
      provisioner "file" {
        content     = ""
        destination = "empty.txt"
      }
      provisioner "remote-exec" {
        inline = ["cat content.txt >> log.txt", ${literal(`cat >> log.txt <<'END'\n ${AWKWARD.replace("é", "")}\nEND`)}]
      }
      provisioner "remote-exec" { scripts = ["first.sh", "second.sh"] }
    }`;
  const project = await createProject({
    "main.tf": program("fig", 1),
    "site/logo.bin": Buffer.from([0, 255, 10]),
    "site/docs/a b.txt": "nested",
    "first.sh": "echo first >> log.txt",
    "second.sh": "#!/bin/sh -e\necho second >> log.txt",
  });
  const logOf = (content: string) => `${content} ${AWKWARD.replace("é", "")}\nfirst\nsecond\n`;

  await project.preview();
  expect(server.logins).toEqual([]);
  await project.up();
  expect(new Set(server.logins)).toEqual(new Set(["password"]));
  const copies = ["generated copy.txt", "whole/site/logo.bin", "contents/docs/a b.txt", "content.txt", "empty.txt"];
  expect(copies.map(server.read)).toEqual(["fig\n", "\0\xff\n", "nested", "fig", ""]);
  expect(server.read("log.txt")).toBe(logOf("fig"));
  expect(project.stateText()).not.toContain(server.password);

  project.write({ "main.tf": program("yam", 1), "site/docs/a b.txt": "edited", "generated.txt": null });
  await project.up();
  expect(copies.map(server.read)).toEqual(["fig\n", "\0\xff\n", "nested", "fig", ""]);

  project.write({ "main.tf": program("yam", 2) });
  await project.up();
  expect(copies.map(server.read)).toEqual(["yam\n", "\0\xff\n", "edited", "yam", ""]);
  expect(server.read("log.txt")).toBe(logOf("fig") + logOf("yam"));
});

test("by key and through a bastion, with destroy provisioners and a failure that is ignored", async () => {
  const server = await sshServer();
  const bastion = await sshServer({ user: "guard", forwardsTo: [server.port] });
  const through = {
    private_key: server.privateKey,
    bastion_host: "127.0.0.1",
    bastion_port: bastion.port,
    bastion_user: "guard",
    bastion_private_key: bastion.privateKey,
    bastion_host_key: bastion.hostKey,
  };
  const project = await createProject({
    "main.tf": `
      resource "terraform_data" "a" {
        ${connection(server, through)}
        provisioner "remote-exec" {
          inline     = ["echo create >> log.txt", "exit 9"]
          on_failure = continue
        }
        provisioner "file" {
          when        = destroy
          content     = "farewell\\n"
          destination = "note.txt"
        }
        provisioner "remote-exec" {
          when   = destroy
          inline = ["cat note.txt >> log.txt"]
        }
      }`,
  });
  await project.up();
  expect([server.logins, bastion.logins]).toEqual([["publickey"], ["publickey"]]);
  expect(project.stateText()).not.toContain("PRIVATE KEY");
  await project.destroy();
  expect(server.read("log.txt")).toBe("create\nfarewell\n");
});

test("a wrong host key or password fails before anything runs, and the next update runs it", async () => {
  const server = await sshServer();
  const program = (settings: Record<string, string>) => `
    resource "terraform_data" "a" {
      ${connection(server, { password: server.password, timeout: "100ms", ...settings })}
      provisioner "remote-exec" { inline = ["touch ran"] }
    }`;
  const project = await createProject({ "main.tf": program({ host_key: generateSshKey().publicKey }) });
  expect((await project.fails("up")).output).toContain("host key mismatch");
  project.write({ "main.tf": program({ password: "wrong" }) });
  expect((await project.fails("up")).output).toMatch(/authenticat/);
  expect(server.logins).toEqual([]);

  project.write({ "main.tf": program({}) });
  await project.up();
  expect(existsSync(join(server.home, "ran"))).toBe(true);
});

test("an RSA host key is checked without SHA-1, agent = false needs no agent, and output is long but not stored", async () => {
  const server = await sshServer({ rsa: true });
  const loud = "echo $((6*7))plums; yes x | head -n 70000 | tr -d '\\n'";
  const program = (settings: Record<string, string>) => `
    resource "terraform_data" "a" {
      ${connection(server, { password: server.password, agent: "false", timeout: "1s", ...settings })}
      provisioner "local-exec" {
        _ { command = ${literal(loud)} }
      }
      provisioner "remote-exec" { inline = [${literal(loud)}, "echo ran >> log.txt"] }
    }`;
  const project = await createProject({ "main.tf": program({ host_key: generateSshKey(true).publicKey }) });
  project.env.SSH_AUTH_SOCK = project.path("gone.sock");
  const refused = await project.fails("up");
  expect([refused.output.includes("host key mismatch"), server.logins]).toEqual([true, []]);

  project.write({ "main.tf": program({}) });
  expect((await project.up()).output).toContain("42plums");
  expect([server.read("log.txt"), project.stateText().includes("42plums")]).toEqual(["ran\n", false]);

  // Once it has run, the host need not be there any more.
  server.close();
  project.write({ "main.tf": program({ user: "edited" }) });
  expect((await project.up()).changes).toEqual({});
});

test("examples/provisioners", async () => {
  const server = await sshServer();
  const project = await createProject({}, { copy: join(ROOT, "examples/provisioners") });
  project.env.TF_VAR_server = literal({
    host: "127.0.0.1",
    port: server.port,
    user: server.user,
    host_key: server.hostKey,
  });
  project.env.TF_VAR_private_key = server.privateKey;
  await project.up();
  expect(server.read("site/index.html")).toBe("<h1>Release 1.0.0</h1>\n");
  expect(existsSync(join(server.home, "site/index.html.gz"))).toBe(true);
  await project.destroy();
  expect(project.lines("releases.log")).toEqual(["released 1.0.0", "withdrew 1.0.0"]);
});
