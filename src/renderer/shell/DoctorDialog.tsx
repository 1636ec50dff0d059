import { useState } from "react";
import type { Finding } from "../../api/contract.ts";
import { request } from "../store/connection.ts";
import { useAnswer } from "../store/use-answer.ts";
import { Callout, Warnings } from "../ui/Callout.tsx";
import { Dialog } from "../ui/Dialog.tsx";

function graphics(): Finding {
  const name = "Graphics";
  const remedy = "Turn on hardware acceleration, or update the graphics driver.";
  const context = document.createElement("canvas").getContext("webgl2");
  if (!context) return { name, state: "There is no WebGL 2, so the viewer cannot draw", remedy };
  const details = context.getExtension("WEBGL_debug_renderer_info");
  const renderer = String(context.getParameter(details?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER));
  context.getExtension("WEBGL_lose_context")?.loseContext();
  if (!/swiftshader|llvmpipe|software/i.test(renderer)) return { name, state: `WebGL 2, on ${renderer}` };
  return { name, state: "WebGL 2, drawn in software, which is slow for large flows", remedy };
}

export function DoctorDialog({ onClose }: { onClose(): void }) {
  const { data, fault } = useAnswer("doctor", () => request("doctor", {}));
  const [own] = useState(graphics);
  return (
    <Dialog title="This machine" onClose={onClose}>
      {fault && <Callout tone="error">{fault}</Callout>}
      <dl className="findings">
        {[...(data ?? []), own].map(({ name, state, remedy }) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              {state}
              <Warnings of={remedy ? [remedy] : []} />
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
