import { shearFlow } from "../profiles.ts";

const [LID, WIDTH, LENGTH, VISCOSITY] = [0.1, 0.048, 0.048, 5e-4];

export const couette = shearFlow({
  title: "Plane Couette flow",
  text: "A lid at the speed U drags oil along a periodic channel that is 24 particles wide. The speed should be U y / H, and the stress ρ ν U / H.",
  exact: (y) => (LID * y) / WIDTH,
  width: WIDTH,
  friction: (1000 * VISCOSITY * LID * LENGTH) / WIDTH,
});
