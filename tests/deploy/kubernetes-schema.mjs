// Checks the YAML on standard input against the Kubernetes API's schemas, and prints its objects as one JSON array.
import { readFileSync } from "node:fs";
import { parseAllDocuments } from "yaml";

// The schemas let unknown fields pass, so a misspelt one is found by the validator's never reading it.
function watched(value, path, unread) {
  if (value === null || typeof value !== "object") return value;
  const entries = Object.entries(value).map(([key, child]) => {
    unread.add(`${path}.${key}`);
    return [key, watched(child, `${path}.${key}`, unread)];
  });
  return new Proxy(Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries), {
    get(target, key) {
      unread.delete(`${path}.${String(key)}`);
      return target[key];
    },
  });
}

const objects = parseAllDocuments(readFileSync(0, "utf8")).map((document) => {
  if (document.errors.length > 0) throw document.errors[0];
  return document.toJS();
});
for (const object of objects) {
  const group = { v1: "CoreV1", "batch/v1": "BatchV1", "networking.k8s.io/v1": "NetworkingV1" }[object.apiVersion];
  const { validate } = await import(`./node_modules/kubernetes-models/_schemas/IoK8sApi${group}${object.kind}.js`);
  const unread = new Set();
  const faults = validate(watched(object, object.kind, unread))
    ? [...unread].map((path) => `${path} is unknown`)
    : validate.errors.map((error) => `${object.kind}${error.instancePath} breaks the rule "${error.keyword}"`);
  for (const fault of faults) console.error(fault);
  if (faults.length > 0) process.exitCode = 1;
}
console.log(JSON.stringify(objects));
