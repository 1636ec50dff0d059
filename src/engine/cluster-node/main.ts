// What each element of a job array starts.
import { runWithinAddressSpace } from "../base/address-space.ts";

await runWithinAddressSpace(() => import("./task.ts"));
