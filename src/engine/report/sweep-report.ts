import { groupBy, rangeOf } from "../base/lists.ts";
import { numberIn } from "../base/parsing.ts";
import { counted } from "../base/text.ts";
import { withUnit } from "../base/units.ts";
import { sheetCsv } from "../formats/csv/sheet.ts";
import { captioned, grid, lead, page, paragraphs, section, table, tagged } from "../formats/html/page.ts";
import { type PlotCurve, plot } from "../formats/svg/svg.ts";
import { openRun, storedReadings } from "../rollout/run.ts";
import { PRESSURE_CAVEAT } from "../scene/gauge-labels.ts";
import { needsPressure } from "../scene/gauges.ts";
import { designChart, MOST_LINES } from "../sweep/charts.ts";
import {
  type Criterion,
  criterionOf,
  findingsOf,
  gaugesOf,
  methodSentence,
  rankingOf,
  someOf,
} from "../sweep/comparison.ts";
import { designCurves } from "../sweep/curves.ts";
import { framesFolder, type Sweep } from "../sweep/manifest.ts";
import { comparisonTable } from "../sweep/table.ts";
import { TRUST_CAVEAT, TRUST_LABELS } from "../trust/levels.ts";
import { flowPictures, type ShownFlow } from "./flow-pictures.ts";
import { CASE_FILE, commandLine, nameOf, plainWords, provenanceSection } from "./provenance.ts";
import { sceneDrawing } from "./scene-drawing.ts";

const DESIGNS_FILE = "designs.csv";

function gaugeComparison(sweep: Sweep, criterion: Criterion, title: string): string {
  const { head, rows } = comparisonTable(sweep, criterion);
  const lines = rows.map(({ cells, failure }) => [
    ...cells.map(({ text }) => text),
    ...(failure ? [`Failed. ${plainWords(failure)}`] : []),
  ]);
  const { lines: figures, ...labels } = designChart(sweep, criterion);
  const curves = figures.map(
    ({ name, isSolver, points }): PlotCurve => ({
      name,
      style: isSolver ? "dots" : "marked",
      points: points.map(({ x, y }) => [x, y]),
      band: points.flatMap(({ x, band }) => (band ? [[x, ...band]] : [])),
    }),
  );
  const best = rankingOf(sweep.designs, criterion)
    .slice(0, MOST_LINES)
    .sort((a, b) => a - b);
  const overTime = designCurves(sweep, criterion.gauge, best);
  return [
    tagged("h3", `${criterion.gauge}: ${title}`),
    table([head, ...lines], {
      marked: criterion.gauge === sweep.rankedBy ? rows.findIndex(({ isBest }) => isBest) : -1,
    }),
    grid("charts", [
      captioned(plot({ ...labels, curves }), "The median, with its range as a band"),
      ...(overTime.curves.length > 0
        ? [
            captioned(
              plot(overTime),
              `The first run of ${best.length < sweep.ranking.length ? `the best ${best.length} designs` : "each design"}`,
            ),
          ]
        : []),
    ]),
  ].join("\n");
}

function trustSection({ designs, relaxation, warnings }: Sweep, hasPressure: boolean): string {
  // Designs with the same words stand together.
  const grouped = (wordsOf: (design: Sweep["designs"][number]) => string | null | undefined) =>
    [...groupBy(designs, wordsOf)].flatMap(([words, members]) =>
      words
        ? `${members.length === designs.length ? "All designs" : someOf(members.map(({ name }) => name))}: ${plainWords(words)}`
        : [],
    );
  const solved = designs.filter(({ solver }) => solver?.gauges.length);
  return section(
    "Trust, and what was checked",
    paragraphs([
      ...grouped(
        ({ trust }) => trust && [...(relaxation ? [`${TRUST_LABELS[trust.level]}.`] : []), ...trust.reasons].join(" "),
      ),
      relaxation !== null && TRUST_CAVEAT,
      "Every run was watched for compression, for leaks through walls and for a blow-up. A design's verdict is that of its worst run.",
      ...grouped(({ verdict }) => (verdict?.unphysicalFromStep == null ? undefined : verdict.text)),
      relaxation !== null &&
        (solved.length > 0
          ? `The solver has run ${counted(solved.length, "design")} once: ${solved.map(({ name }) => name).join("; ")}.`
          : "The solver has run none of the designs, so the accuracy of these figures is not known."),
      ...grouped(({ solver }) => solver?.failure && `The solver failed. ${solver.failure}`),
      hasPressure && PRESSURE_CAVEAT,
      ...warnings.map(plainWords),
    ]),
  );
}

function repeatSection(sweep: Sweep): string {
  const { version, model, relaxation, settings, vary, table: listed, designs, window } = sweep;
  const { repeats, duration, dx, quality, seed, along, rank, highest, checkBest } = settings;
  const command = commandLine(
    ["sweep", CASE_FILE, nameOf(model)],
    [
      ...vary.map((entry): [string, string] => ["vary", entry]),
      ...Object.entries({
        designs: listed && DESIGNS_FILE,
        repeats,
        window,
        duration,
        dx,
        quality,
        along,
        rank,
        highest,
      }),
      ...Object.entries({ seed: seed || undefined, "check-best": checkBest || undefined }),
    ],
  );
  const rows = listed?.map(({ name, values }) => [name, ...Object.values(values).map(numberIn)] as (string | number)[]);
  const spacings = [
    ...new Set(rangeOf(designs.flatMap((design) => design.dx ?? [])).map((own) => withUnit(sweep, own, "m", 3))),
  ];
  return provenanceSection({
    ...{ version, model, relaxation, command },
    more: [["Particle spacing", spacings.join(" to ")]],
    files: {
      [CASE_FILE]: sweep.caseText,
      [DESIGNS_FILE]: listed && rows && sheetCsv([["name", ...Object.keys(listed[0].values)], ...rows]).slice(1),
    },
  });
}

/** `name` is its title, in place of the case's. */
export async function sweepHtml(sweep: Sweep, name = sweep.title): Promise<string> {
  const { designs } = sweep;
  const criterion = criterionOf(sweep);
  const ranking = rankingOf(designs, criterion);
  const flows: ShownFlow[] = [];
  for (const place of ranking) {
    const { name: own, frames } = designs[place];
    // The frames may have been deleted to make room, and the figures stand without them.
    const run =
      frames && flows.length < MOST_LINES && (await openRun(framesFolder(sweep.path, frames)).catch(() => undefined));
    if (run)
      flows.push({
        name: own,
        run,
        notable: storedReadings(run).find((result) => result.name === criterion.gauge)?.peak.time,
      });
  }
  const [first] = flows;
  const readings = first ? storedReadings(first.run) : [];
  const gauges = gaugesOf(sweep);
  return page(name, [
    paragraphs([
      `A comparison of ${counted(designs.length, "design")}.${sweep.isFinished ? "" : " It has not finished, so some runs are missing."}`,
    ]),
    ranking.length > 0 ? lead(findingsOf(sweep, criterion)) : "",
    first?.run.scene
      ? section("The scene", paragraphs([`It is drawn with ${first.name}.`]), sceneDrawing(first.run.scene, readings))
      : "",
    section(
      "The comparison",
      paragraphs([methodSentence(sweep)]),
      ...gauges.map((gauge) => gaugeComparison(sweep, { ...criterion, gauge: gauge.name }, gauge.title)),
    ),
    first ? section("The flow", await flowPictures(flows)) : "",
    trustSection(
      sweep,
      readings.some(({ gauge }) => needsPressure(gauge)),
    ),
    repeatSection(sweep),
  ]);
}
