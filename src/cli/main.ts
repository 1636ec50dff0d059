#!/usr/bin/env node
import { runWithinAddressSpace } from "../engine/base/address-space.ts";

await runWithinAddressSpace(() => import("./supervisor.ts"));
