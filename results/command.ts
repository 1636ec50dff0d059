// The built command line, as the result pages call it.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const fromRoot = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export type Flags = Record<string, string | number | string[] | true | undefined>;

/** Returns the verb's JSON. A flag whose value is `true` is a switch. */
export function neuralSph(verb: string, subjects: string[], flags: Flags) {
  const given = Object.entries(flags).flatMap(([flag, value]) =>
    value === undefined ? [] : [`--${flag}`, ...(value === true ? [] : [value].flat().map(String))],
  );
  console.error(`neural-sph ${[verb, ...subjects, ...given].join(" ")}`);
  const command = [fromRoot("dist/cli/main.js"), verb, ...subjects, ...given, "--json"];
  const output = execFileSync(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity });
  return JSON.parse(output.toString());
}
