// What each element of a job array starts, and each process that runs tasks on this machine.
import { runWithinAddressSpace } from "../base/address-space.ts";

// Nothing of the engine may be loaded yet, so the name of the mode cannot be imported.
await runWithinAddressSpace(() => (process.argv.length > 2 ? import("./stream.ts") : import("./task.ts")));
