import { type Camera, HOME, SPEEDS, useViewer, type ViewerState } from "../../store/viewer.ts";
import { FIELD_NAMES } from "../colours.ts";
import { middleOf, orbited, panned, vector, zoomed } from "./camera.ts";
import { stepsOf } from "./panels.ts";
import type { ViewerPicture } from "./picture.ts";

/** Moves the camera from where it is now, which ends any following. */
export function moveCamera({ panelFrames, projection }: ViewerPicture, move: (camera: Camera) => Camera): void {
  const { camera, follow } = useViewer.getState();
  const offset = vector((axis) => projection.centre[axis] - middleOf(panelFrames[0].panel.view.domain)[axis]);
  useViewer.setState({ camera: move(follow ? { ...camera, offset } : camera), follow: false });
}

export function togglePlaying(
  { playing, step }: ViewerState,
  { first, last }: { first: number; last: number },
): Partial<ViewerState> {
  return { playing: !playing, step: !playing && step >= last ? first : step };
}

interface Context {
  /** Which of the binding's keys was pressed. */
  index: number;
  shift: boolean;
  state: ViewerState;
  picture: ViewerPicture;
}

interface Binding {
  label: string;
  keys: string[];
  act(context: Context): Partial<ViewerState> | undefined;
}

const NUDGE = 30;
const sign = (index: number) => (index === 0 ? -1 : 1);
const stepRange = ({ panelFrames }: ViewerPicture) => stepsOf(panelFrames.map(({ panel }) => panel));

export const VIEWER_KEYS: Binding[] = [
  { label: "Play or pause", keys: ["Space"], act: ({ state, picture }) => togglePlaying(state, stepRange(picture)) },
  {
    label: "One step, or ten with Shift",
    keys: ["←", "→"],
    act: ({ state, picture, index, shift }) => ({
      step: state.step + sign(index) * (shift ? 10 : 1) * stepRange(picture).stride,
      playing: false,
    }),
  },
  {
    label: "First or last step",
    keys: ["Home", "End"],
    act: ({ picture, index }) => ({ step: stepRange(picture)[index ? "last" : "first"], playing: false }),
  },
  {
    label: "Slower or faster",
    keys: ["[", "]"],
    act: ({ state, index }) => ({ speed: SPEEDS[SPEEDS.indexOf(state.speed) + sign(index)] ?? state.speed }),
  },
  { label: "Loop", keys: ["L"], act: ({ state }) => ({ loop: !state.loop }) },
  {
    label: "Next colouring",
    keys: ["C"],
    act: ({ state }) => ({ field: FIELD_NAMES[(FIELD_NAMES.indexOf(state.field) + 1) % FIELD_NAMES.length] }),
  },
  {
    label: "Zoom",
    keys: ["-", "+"],
    act: ({ state, picture, index }) => ({ camera: zoomed(state.camera, picture.projection, 1.25 ** sign(index)) }),
  },
  {
    label: "Pan; in 3D turn, or pan with Shift",
    keys: ["W", "A", "S", "D"],
    act({ state, picture, index, shift }) {
      const [x, y] = [NUDGE * [0, 1, 0, -1][index], NUDGE * [1, 0, -1, 0][index]];
      if (picture.panelFrames[0].panel.view.domain.dim === 3 && !shift) return { camera: orbited(state.camera, x, y) };
      moveCamera(picture, (camera) => panned(camera, picture.projection, x, y));
      return undefined;
    },
  },
  { label: "Reset the view", keys: ["0"], act: () => ({ camera: HOME, follow: false }) },
  {
    label: "Previous or next particle",
    keys: [",", "."],
    act({ state: { selected }, picture: { panelFrames }, index }) {
      const count = panelFrames[0].panel.view.types.length;
      return {
        selected: {
          panel: selected?.panel ?? panelFrames.length - 1,
          particle: selected ? (selected.particle + sign(index) + count) % count : 0,
        },
      };
    },
  },
  {
    label: "Follow the particle",
    keys: ["F"],
    act: ({ state }) => ({ follow: state.selected !== null && !state.follow }),
  },
];

const NAMES: Record<string, string> = { " ": "Space", ArrowLeft: "←", ArrowRight: "→", "=": "+" };

export function viewerKey({ key, shiftKey: shift }: KeyboardEvent, picture: ViewerPicture): boolean {
  const name = NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);
  const binding = VIEWER_KEYS.find(({ keys }) => keys.includes(name));
  const change = binding?.act({ index: binding.keys.indexOf(name), shift, state: useViewer.getState(), picture });
  if (change) useViewer.setState(change);
  return binding !== undefined;
}
