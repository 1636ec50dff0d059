import { expect, test, vi } from "vitest";
import { uniforms } from "./random.ts";

test("the numbers are the same where Node has only Electron's hashes", async () => {
  vi.resetModules();
  vi.doMock("node:crypto", () => ({ getHashes: () => ["sha256"], createHash: undefined }));
  const inElectron = await import("./random.ts");
  for (const length of [0, 1, 1000])
    expect(inElectron.uniforms("noise é 3", length)).toEqual(uniforms("noise é 3", length));
  // SHAKE256 of no bytes begins 46 b9 dd 2b (FIPS 202).
  expect(inElectron.uniforms("", 1)[0]).toBe((0x2bddb946 + 0.5) / 2 ** 32);
});
