import { TRUST_CAVEAT, TRUST_LABELS, type Trust } from "../../../api/contract.ts";
import { Callout } from "../Callout.tsx";

const TONES = { inside: "busy", edge: "warning", outside: "error" } as const;

export function TrustBadge({ trust: { level, reasons } }: { trust: Trust }) {
  return (
    <span className={`badge ${TONES[level]}`} title={[...reasons, TRUST_CAVEAT].join(" ")}>
      {TRUST_LABELS[level]}
    </span>
  );
}

/** The level, what it does and does not mean, and each reason with its remedy. */
export function TrustNote({ trust }: { trust: Trust }) {
  return (
    <section className="stack trust-note" aria-label="Trust">
      <div className="row wrap">
        <TrustBadge trust={trust} />
        <small>{TRUST_CAVEAT}</small>
      </div>
      {trust.reasons.length > 0 && (
        <Callout tone="warning">
          <ul>
            {trust.reasons.map((reason) => (
              <li key={reason}>{reason}</li>
            ))}
          </ul>
        </Callout>
      )}
    </section>
  );
}
