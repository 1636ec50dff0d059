import { useState } from "react";
import {
  bareLength,
  counted,
  flawsOf,
  LENGTH_UNIT_NAMES,
  type Results,
  sizeText,
  volumeText,
} from "../../../api/contract.ts";
import { prefer, useApp } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { useDropped } from "../../store/geometry.ts";
import { OWN_TANK, setCase, usePredictFields } from "../../store/scenes.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { Warnings } from "../Callout.tsx";
import { Dialog } from "../Dialog.tsx";
import { type Fact, FactList } from "../FactList.tsx";
import { Segmented, SelectField } from "../fields.tsx";
import { tankCase, withFileObstacle } from "./case-files.ts";
import { useCase } from "./use-case.ts";
import { useNamedFiles } from "./use-named-files.ts";

const ROLES = [
  ["tank", "A new tank"],
  ["obstacle", "An obstacle in this scene"],
] as const;

interface FormProps {
  added: Results["addGeometry"];
  cases: Results["cases"];
  onClose(): void;
}

function Form({ added: { file, info, up: guessedUp }, cases, onClose }: FormProps) {
  const screen = useApp(({ preferences }) => (preferences.screen === "dataset" ? "dataset" : "predict"));
  const { original, history } = useCase(screen, cases);
  const isFetched = useNamedFiles(history.text, [file]);
  const isOnOwnTank = useApp(({ preferences }) => preferences.screen === screen) && original.name === OWN_TANK;
  const [role, setRole] = useState<"tank" | "obstacle">(isOnOwnTank ? "obstacle" : "tank");
  const [units, setUnits] = useState(info.unit);
  const [up, setUp] = useState(guessedUp);
  const { dim, isUnitStated, volume, names } = info;
  const chosen = { file, dim, units, overrules: isUnitStated && units !== info.unit };

  async function add() {
    const text = role === "tank" ? tankCase(chosen, up) : withFileObstacle(history.text, chosen);
    if (text === undefined)
      throw new Error(
        "This scene cannot take it: the scene has ranges or a fault, or it is 3D and the file a 2D outline. Make it a new tank, or choose another case.",
      );
    setCase(screen, role === "tank" ? OWN_TANK : original.name, text);
    if (role === "tank") usePredictFields.setState({}, true);
    prefer({ screen, ...(role === "tank" && { predictModel: null }) });
  }

  const facts: Fact[] = [
    ["Size", `${sizeText(info.size)} ${units}`],
    ["Made of", counted(info.facets, dim === 3 ? "triangle" : "segment")],
  ];
  if (volume !== null) facts.push(["Encloses", volumeText({ units }, volume * bareLength({ units }) ** dim, dim)]);
  if (names.length > 0) facts.push(["Called", names.join(", ").slice(0, 120)]);
  return (
    <Dialog
      title={file.replace(/.*\//, "")}
      onClose={onClose}
      action={{ label: "Add", run: add, disabled: !isFetched }}
    >
      <Segmented label="What it is" value={role} choices={ROLES} onChange={setRole} />
      <FactList className="geometry-facts" facts={facts} />
      <div className="two-columns">
        <SelectField
          label="Unit"
          value={units}
          choices={LENGTH_UNIT_NAMES.map((name) => [name, name])}
          onChange={setUnits}
          help={isUnitStated ? `The file says ${info.unit}.` : `The file does not say. Its size suggests ${info.unit}.`}
        />
        {role === "tank" && dim === 3 && (
          <SelectField<"y" | "z">
            label="Up"
            value={up}
            choices={[
              ["y", "y"],
              ["z", "z"],
            ]}
            onChange={setUp}
            help="The axis that points against gravity."
          />
        )}
      </div>
      <Warnings of={flawsOf(info)} />
    </Dialog>
  );
}

/** Shows a geometry file that has been dropped, and asks what it is for. */
export function GeometryDialog({ onClose }: { onClose(): void }) {
  const { added } = useDropped();
  const { data: cases } = useAnswer("cases", () => request("cases", {}));
  return added && cases ? <Form key={added.file} added={added} cases={cases} onClose={onClose} /> : null;
}
