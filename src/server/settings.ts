import { z } from "zod";
import { setting } from "../engine/base/settings.ts";

export const serveSettings = z.strictObject({
  port: setting(z.int().min(0).max(65535).default(0), "Port", "the port on 127.0.0.1; 0 takes any free one"),
});
