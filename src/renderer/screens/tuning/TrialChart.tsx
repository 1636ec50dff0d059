import { useId } from "react";
import {
  counted,
  describeRelaxation,
  type Exclusion,
  faultOf,
  isPhysical,
  RECIPE,
  type Standings,
  SYMBOLS,
  short,
  type Trial,
  type TrialPoint,
  tickText,
  trialChart,
  trialName,
} from "../../../api/contract.ts";
import { choiceText, STAGE_NAMES } from "./stages.ts";

const MARKS = {
  recommended: "Recommended",
  eligible: "Physical",
  unphysical: "Not physical",
  onlyJust: "Only just physical",
  overshoots: "Shakes the fluid",
  withinNoise: "No clear gain",
  blowsUp: "Blows up",
} satisfies Record<Exclusion | "recommended" | "eligible", string>;

function markOf({ trial, exclusion, isRecommended }: TrialPoint): keyof typeof MARKS {
  return isRecommended ? "recommended" : (exclusion ?? (isPhysical(trial) ? "eligible" : "unphysical"));
}

interface Props {
  stage: number;
  standings: Standings;
  /** The trial without relaxation. */
  plain: Trial | undefined;
  /** Values that keep a column until they have been tried. */
  planned: number[];
  /** Whether the step has ended, so that its recommendation is final. */
  isFinal: boolean;
  shown: Trial | undefined;
  onShow(trial: Trial): void;
}

/** Each trial is a radio button at its value and its error. */
export function TrialChart({ stage, standings, plain, planned, isFinal, shown, onShow }: Props) {
  const group = useId();
  const parameter = RECIPE[stage];
  const { values, points, reference, y, isLogarithmic, noise } = trialChart(parameter, standings, plain, planned);
  const [low, high] = y.domain.map((end) => (isLogarithmic ? Math.log(end) : end));
  /** In percent of the plot, from its left and from its top. A blow-up lies above the highest error. */
  const across = (column: number) => (100 * (column + 0.5)) / values.length;
  const down = (error: number | null) =>
    error === null
      ? -5
      : (100 * (high - (isLogarithmic ? Math.log(Math.max(error, y.domain[0])) : error))) / (high - low);
  // A look ahead stands a little aside, so that it never hides the trial of the same α.
  const placeOf = ({ column, isAhead }: TrialPoint) => column + (isAhead ? 0.28 : 0);
  const line = (own: TrialPoint[]) => own.map((point) => `${across(placeOf(point))},${down(point.error)}`).join(" ");
  const measured = points.filter(({ error }) => error !== null);
  const aheadLoops = [...new Set(points.filter(({ isAhead }) => isAhead).map(({ trial }) => trial.loops))];
  const labels = { ...MARKS, recommended: isFinal ? MARKS.recommended : "Best so far" };
  const usualLoops = points.find(({ trial, isAhead }) => trial.loops > 0 && !isAhead)?.trial.loops ?? 1;

  return (
    <figure className="trial-chart" aria-label={`Error against ${SYMBOLS[parameter]}`}>
      <figcaption className="row">
        <h3 className="grow">Error, lower is better</h3>
        <div className="legend">
          {Object.entries(labels)
            .filter(([mark]) => points.some((point) => markOf(point) === mark))
            .map(([mark, label]) => (
              <span key={mark}>
                <span className={`trial-mark ${mark}`} /> {label}
              </span>
            ))}
        </div>
      </figcaption>
      <small className="y-title">% of {reference ? trialName(parameter, reference) : "the first"}</small>
      <div className="trial-plot choosing" role="radiogroup" aria-label="The trial to show">
        {y.ticks.map((tick) => (
          <small key={tick} className="y-tick" style={{ top: `${down(tick)}%` }}>
            <span>{tickText(tick)}</span>
          </small>
        ))}
        {noise && <div className="noise" style={{ top: `${down(noise[1])}%`, bottom: `${100 - down(noise[0])}%` }} />}
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <polyline points={line(measured.filter(({ isAhead }) => !isAhead))} />
          {aheadLoops.map((loops) => (
            <polyline
              key={loops}
              className="ahead"
              points={line(measured.filter(({ trial }) => trial.loops === loops).sort((a, b) => a.column - b.column))}
            />
          ))}
        </svg>
        {values.map((value, column) => (
          <small key={value} className="x-tick" style={{ left: `${across(column)}%` }}>
            {choiceText(stage, value)}
          </small>
        ))}
        {points.map((point) => {
          const { trial, error, isAhead, isRecommended } = point;
          const mark = markOf(point);
          const facts = [
            trialName(parameter, trial, isAhead),
            ...(error === null ? [] : [`error ${short(error, 3)}%`]),
            ...(isPhysical(trial) || isRecommended ? [labels[mark].toLowerCase()] : []),
            ...(isPhysical(trial) ? [] : [faultOf(trial)]),
          ].join(", ");
          const note = [isRecommended && labels.recommended, isAhead && `${trial.loops} loops`].filter(Boolean);
          return (
            <label
              key={describeRelaxation(trial)}
              className={`trial-point${isRecommended ? " best" : ""}${isPhysical(trial) ? "" : " failing"}${isAhead && point.column > 1 ? " aside" : down(error) < 22 ? " high" : ""}`}
              title={facts}
              style={{ left: `${across(placeOf(point))}%`, top: `${down(error)}%` }}
            >
              <input
                type="radio"
                name={group}
                aria-label={facts}
                checked={trial === shown}
                onChange={() => onShow(trial)}
              />
              <span className={`trial-mark ${mark}`} />
              {note.length > 0 && <small>{note.join(", ")}</small>}
            </label>
          );
        })}
      </div>
      <small className="x-title">
        {STAGE_NAMES[stage]} <var>{SYMBOLS[parameter]}</var>
        {aheadLoops.length > 0 &&
          `. Solid line: ${counted(usualLoops, "loop")}, as the paper tries it. Dashed: our look ahead to more loops.`}
      </small>
    </figure>
  );
}
