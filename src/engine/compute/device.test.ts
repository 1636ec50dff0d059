// The choice of a device, with stand-ins for NVIDIA's driver and for TensorFlow.
import { expect, test, vi } from "vitest";
import { doctor } from "../workspace/doctor.ts";
import { computeInfo, deviceWarnings, setDevice } from "./device.ts";

const machine = vi.hoisted(() => ({ driver: true, isSetUp: true, cuda: { gpu: true } }));
vi.mock("./tensorflow-environment.ts", () => ({ hasNvidiaDriver: () => machine.driver }));
vi.mock("./cuda.ts", () => ({ isCudaInstalled: () => machine.isSetUp, loadCuda: () => machine.cuda }));

const GUIDED = { isGuided: true };
const finding = () => doctor().findings.find(({ name }) => name === "GPU");

test("auto gives the GPU to the paper's networks alone, and the doctor says why", () => {
  setDevice("auto");
  expect([computeInfo().device, computeInfo(GUIDED).device]).toEqual(["cuda", "simd"]);
  expect(finding()).toEqual({
    name: "GPU",
    state: expect.stringMatching(/^GNS and SEGNN: cuda, on the GPU.*Guided models: simd.*faster on the processor/),
  });
  setDevice("cuda");
  expect(computeInfo(GUIDED).device).toBe("cuda");
});

test("a driver alone brings no warning, and a set-up that fails brings one", () => {
  setDevice("auto");
  machine.isSetUp = false;
  expect([computeInfo().device, deviceWarnings(), finding().remedy]).toEqual([
    "simd",
    [],
    expect.stringMatching(/setup-gpu/),
  ]);
  Object.assign(machine, { isSetUp: true, cuda: { obstacle: "it is broken" } });
  expect([deviceWarnings(GUIDED), deviceWarnings(), deviceWarnings()]).toEqual([
    [],
    [expect.stringMatching(/it is broken/)],
    [],
  ]);
  machine.driver = false;
  expect(finding()).toEqual({ name: "GPU", state: "simd, on the processor, because there is no NVIDIA driver" });
});
