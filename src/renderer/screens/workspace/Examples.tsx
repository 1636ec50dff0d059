import { Play } from "lucide-react";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { openExample } from "../../store/scenes.ts";
import { useAnswer } from "../../store/use-answer.ts";

/** Each opens its dataset and model, and then a scene to predict, or a plain and a relaxed rollout beside the reference. */
export function Examples() {
  const { data: examples = [] } = useAnswer("examples", () => request("examples", {}));
  return (
    <div className="examples">
      {examples.map(({ name, title, description }) => (
        <button
          key={name}
          type="button"
          className="card example"
          aria-label={`Show the example: ${title}`}
          onClick={() => attempt(openExample(name))}
        >
          <Play />
          <span>
            <b>{title}</b>
            <small>{description}</small>
          </span>
        </button>
      ))}
    </div>
  );
}
