import { CircleAlert, Lightbulb, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { ManualLinks } from "./ManualLinks.tsx";

const ICONS = { error: CircleAlert, warning: TriangleAlert, advice: Lightbulb };

export function Callout({ tone, children }: { tone: keyof typeof ICONS; children: ReactNode }) {
  const Icon = ICONS[tone];
  return (
    <div className={`callout ${tone}`} role={tone === "error" ? "alert" : undefined}>
      <Icon />
      <div>
        <ManualLinks>{children}</ManualLinks>
      </div>
    </div>
  );
}

export function Warnings({ of }: { of: Iterable<string> | undefined }) {
  return [...(of ?? [])].map((warning) => (
    <Callout key={warning} tone="warning">
      {warning}
    </Callout>
  ));
}
