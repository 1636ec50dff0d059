import { counted, type ImportPreview, type Role } from "../../../api/contract.ts";
import { SelectField } from "../../ui/fields.tsx";

export const ROLES = [
  ["fluid", "Fluid"],
  ["wall", "Wall"],
  ["none", "Leave out"],
] as const;

/** How a person has said that the files are to be read. An empty text leaves it to the import. */
export interface SeriesChoices {
  roles?: Record<string, Role>;
  numbered?: "" | "parts" | "trajectories";
  idArray?: string;
  typeArray?: string;
  timeArray?: string;
}

export function seriesSettings({ roles, numbered, idArray, typeArray, timeArray }: SeriesChoices) {
  const withRole = (role: Role) => roles && Object.keys(roles).filter((name) => roles[name] === role);
  return {
    fluid: withRole("fluid"),
    wall: withRole("wall"),
    leaveOut: withRole("none"),
    numbered: numbered || undefined,
    idArray: idArray || undefined,
    typeArray: typeArray || undefined,
    timeArray: timeArray || undefined,
  };
}

interface Props {
  preview: ImportPreview;
  choices: SeriesChoices;
  change(part: SeriesChoices): void;
}

/** The role of each series, and the arrays that are read. */
export function SeriesFields({ preview: { series, arrays, fields, hasNumbers, flow }, choices, change }: Props) {
  const roles = choices.roles ?? Object.fromEntries(series.map(({ name, role }) => [name, role]));
  const arrayField = (
    key: "idArray" | "typeArray" | "timeArray",
    label: string,
    names: string[],
    found: string[] = [],
  ) => (
    <SelectField<string>
      inline
      label={label}
      value={choices[key] ?? ""}
      choices={[
        ["", found.length > 0 && !choices[key] ? `Found: ${found.join(", ")}` : "Automatic"],
        ...names.filter((name) => name !== "none").map((name) => [name, name] as const),
        ["none", "None"],
      ]}
      onChange={(name) => change({ [key]: name })}
    />
  );
  return (
    <>
      {series.length > 1 &&
        series.map(({ name, files }) => (
          <SelectField
            key={name}
            inline
            label={`${name}: ${counted(files, "file")}`}
            value={roles[name]}
            choices={ROLES}
            onChange={(role) => change({ roles: { ...roles, [name]: role } })}
          />
        ))}
      {(hasNumbers || choices.numbered) && (
        <SelectField
          inline
          label="Numbered series are"
          value={choices.numbered ?? ""}
          choices={
            [
              ["", "Automatic"],
              ["parts", "One flow"],
              ["trajectories", "Trajectories"],
            ] as const
          }
          onChange={(numbered) => change({ numbered, roles: undefined })}
        />
      )}
      {series.length > 0 && (
        <details>
          <summary>Arrays of ids, types and time</summary>
          <div className="stack">
            {arrayField("idArray", "Id array", arrays, flow?.idArrays)}
            {arrayField("typeArray", "Type array", arrays, flow?.typeArrays)}
            {arrayField("timeArray", "Time array", fields)}
          </div>
        </details>
      )}
    </>
  );
}
