// The real Kubernetes provider, which writes manifests to a directory and so needs no cluster.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../../tools/project.mjs";
import { createProject, type Project } from "../support/project.ts";

const VERSION = "4.25.0";

/** By kind and name. */
function manifests(project: Project) {
  const documents = readdirSync(project.path("out/1-manifest")).map((name) =>
    parse(project.read(`out/1-manifest/${name}`)),
  );
  return Object.fromEntries(documents.map((document) => [`${document.kind} ${document.metadata.name}`, document]));
}

it("deploys the example's Deployment, Service and ConfigMap", async () => {
  const project = await createProject(
    {},
    { copy: join(ROOT, "examples", "kubernetes"), env: { TF_VAR_render_to: "out" } },
  );
  project.addPlugin("kubernetes", VERSION);
  expect((await project.preview()).changes).toEqual({ create: ["site", "web", "web"] });
  await project.up();
  expect(await project.outputs()).toEqual({ service: "web" });
  expect(JSON.parse(project.read("pulumi-hcl.providers.json")).providers).toEqual({ "pulumi/kubernetes": VERSION });

  const labels = { "app.kubernetes.io/name": "web" };
  const rendered = manifests(project);
  expect(Object.keys(rendered).sort()).toEqual(["ConfigMap site", "Deployment web", "Service web"]);
  expect(rendered["ConfigMap site"]).toMatchObject({
    apiVersion: "v1",
    data: { "index.html": "<h1>Hello from dev</h1>\n" },
  });
  expect(rendered["Service web"].spec).toEqual({
    selector: labels,
    ports: [{ name: "http", port: 80, targetPort: "http" }],
  });
  expect(rendered["Deployment web"].apiVersion).toBe("apps/v1");
  expect(rendered["Deployment web"].spec).toEqual({
    replicas: 2,
    selector: { matchLabels: labels },
    template: {
      metadata: { labels },
      spec: {
        containers: [
          {
            name: "nginx",
            image: "nginx:1.27",
            ports: [{ name: "http", containerPort: 80 }],
            volumeMounts: [{ name: "site", mountPath: "/usr/share/nginx/html" }],
          },
        ],
        volumes: [{ name: "site", configMap: { name: "site" } }],
      },
    },
  });

  await project.preview("--expect-no-changes");
  project.env.TF_VAR_replicas = "3";
  expect((await project.up()).changes).toEqual({ update: ["web"] });
  expect(manifests(project)["Deployment web"].spec.replicas).toBe(3);
  await project.destroy();
  expect(manifests(project)).toEqual({});
});

it("serves a module that is written for hashicorp/kubernetes, with the root's configuration", async () => {
  const project = await createProject({
    "main.hcl": `
      provider "kubernetes" { render_yaml_to_directory = "out" }
      module "app" { source = "./app" }
      output "name" { value = module.app.name }`,
    "app/main.tf": `
      terraform {
        required_providers {
          kubernetes = { source = "hashicorp/kubernetes", version = "~> 2.30" }
        }
      }
      resource "kubernetes_deployment_v1" "this" {
        metadata { name = "app" }
        spec {
          replicas = "1"
          selector { match_labels = { app = "a" } }
          template {
            metadata { labels = { app = "a" } }
            spec {
              container {
                name  = "main"
                image = "busybox"
                port { container_port = 8080 }
                liveness_probe {
                  http_get { port = 8080 }
                }
              }
              volume {
                name = "scratch"
                empty_dir {}
              }
            }
          }
        }
      }
      output "name" { value = kubernetes_deployment_v1.this.spec[0].template[0].spec[0].container[0].name }`,
  });
  project.addPlugin("kubernetes", VERSION);
  await project.up();
  expect(await project.outputs()).toEqual({ name: "main" });
  expect(manifests(project)["Deployment app"].spec).toMatchObject({
    replicas: 1,
    template: {
      spec: {
        volumes: [{ name: "scratch", emptyDir: {} }],
        containers: [{ name: "main", ports: [{ containerPort: 8080 }] }],
      },
    },
  });
});
