import { type WindowView, withUnit } from "../../../api/contract.ts";
import { type Slab, useViewer } from "../../store/viewer.ts";
import { SelectField, Slider } from "../../ui/fields.tsx";
import { sizeOf } from "../../ui/player/camera.ts";
import { ViewButtons } from "../../ui/player/ViewButtons.tsx";

const AXES = [
  [-1, "Off"],
  [0, "Across x"],
  [1, "Across y"],
  [2, "Across z"],
] as const;

/** What only a 3D flow has: the standard views, a cutting plane and a slab. */
export function SpaceControls({ view: { domain, dx, scene } }: { view: WindowView }) {
  const camera = useViewer((state) => state.camera);
  const slab = useViewer((state) => state.slab);
  const cut = useViewer((state) => state.cut);
  const size = sizeOf(domain);
  // A slab thinner than the particles' spacing could be empty.
  const setSlab = (next: Slab) =>
    useViewer.setState({ slab: { ...next, thickness: Math.max(next.thickness, dx / size[next.axis]) }, cut: null });
  const plane = slab ?? cut;
  return (
    <div className="row wrap space-controls">
      <ViewButtons camera={camera} onChange={(next) => useViewer.setState({ camera: next, follow: false })} />
      <SelectField<number>
        inline
        label="Cut"
        value={cut?.axis ?? -1}
        choices={AXES}
        onChange={(axis) =>
          useViewer.setState(axis < 0 ? { cut: null } : { cut: { centre: 0.5, ...cut, axis }, slab: null })
        }
      />
      <SelectField<number>
        inline
        label="Slab"
        value={slab?.axis ?? -1}
        choices={AXES}
        onChange={(axis) =>
          axis < 0 ? useViewer.setState({ slab: null }) : setSlab({ centre: 0.5, thickness: 0.15, ...slab, axis })
        }
      />
      {plane && (
        <Slider
          label="Position"
          text={withUnit(
            scene,
            domain.lower[plane.axis] + plane.centre * size[plane.axis] - scene.frameOrigin[plane.axis],
            "m",
            3,
          )}
          value={plane.centre}
          onChange={(centre) =>
            slab ? setSlab({ ...slab, centre }) : useViewer.setState({ cut: { ...plane, centre } })
          }
        />
      )}
      {slab && (
        <Slider
          label="Thickness"
          text={withUnit(scene, slab.thickness * size[slab.axis], "m", 3)}
          value={slab.thickness}
          onChange={(thickness) => setSlab({ ...slab, thickness })}
        />
      )}
    </div>
  );
}
