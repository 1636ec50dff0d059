import "./player.css";
import { type Camera, STANDARD_VIEWS } from "../../store/viewer.ts";
import { Button } from "../Button.tsx";

export function ViewButtons({ camera, onChange }: { camera: Camera; onChange(camera: Camera): void }) {
  return (
    <fieldset className="row view-buttons" aria-label="Standard views">
      {Object.entries(STANDARD_VIEWS).map(([name, view]) => (
        <Button
          key={name}
          tone="quiet"
          aria-pressed={camera.yaw === view.yaw && camera.pitch === view.pitch}
          onClick={() => onChange(view)}
        >
          {name}
        </Button>
      ))}
    </fieldset>
  );
}
