import { type ReactNode, useId } from "react";
import { clumpingOf, describeRelaxation, percent, type Relaxation, short, type Trial } from "../../../api/contract.ts";

export interface Contender {
  name: "No relaxation" | "Old" | "New";
  setting: Relaxation;
  /** Absent until its run on the test frames has finished. */
  trial?: Trial;
}

const share = (own: number | null, plain: number | null | undefined) =>
  own !== null && plain ? `${short((100 * own) / plain, own < plain ? 2 : 3)}%` : "–";

function verdictOf({ blowUp, unphysicalFromStep: step, onlyJust }: Trial) {
  const [text, tone] = blowUp
    ? [`Blows up at step ${blowUp.step}`, "error"]
    : typeof step === "number"
      ? [`Not from step ${step}`, "warning"]
      : [onlyJust ? "Only just" : "Yes", "good"];
  return <span className={`badge ${tone}`}>{text}</span>;
}

/** `plain` is absent if it blew up, because its figures then cover fewer steps. */
const ROWS: [label: string, cell: (trial: Trial, plain: Trial | undefined) => ReactNode][] = [
  ["Physical", verdictOf],
  ["Compressed fluid", ({ symptoms }) => percent(symptoms?.compressedShare ?? 0)],
  ["Particles through a wall", ({ symptoms }) => symptoms?.leakedParticles],
  ["Energy (solver: 100%)", ({ symptoms }) => (symptoms?.energyRatio ? percent(symptoms.energyRatio) : "–")],
  ["Clumping (before: 100%)", (trial, plain) => share(clumpingOf(trial), plain && clumpingOf(plain))],
  ["Error (before: 100%)", ({ score }, plain) => share(score, plain?.score)],
];

interface Props {
  contenders: Contender[];
  /** With these, a column's head chooses the setting that is shown. */
  shown?: Contender;
  onShow?(contender: Contender): void;
}

/** Old beside new, on the test frames. The first contender is no relaxation. */
export function Comparison({ contenders, shown, onShow }: Props) {
  const group = useId();
  const [{ trial: plain }] = contenders;
  return (
    <table className="comparison choosing" aria-label="Old and new">
      <thead>
        <tr>
          <td />
          {contenders.map((contender, k) => (
            <th key={contender.name} scope="col" className={contender === shown ? "shown" : undefined}>
              {onShow && k > 0 ? (
                <label className="check">
                  <input type="radio" name={group} checked={contender === shown} onChange={() => onShow(contender)} />
                  {contender.name}
                </label>
              ) : (
                <div>{contender.name}</div>
              )}
              <small className="setting">{k > 0 ? describeRelaxation(contender.setting) : "the model alone"}</small>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {ROWS.map(([label, cell]) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            {contenders.map((contender) => (
              <td key={contender.name} className={contender === shown ? "shown" : undefined}>
                {contender.trial ? cell(contender.trial, plain?.blowUp ? undefined : plain) : "…"}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
