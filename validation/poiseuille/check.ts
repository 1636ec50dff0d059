import { shearFlow } from "../profiles.ts";

const [G, WIDTH, LENGTH, VISCOSITY] = [0.2, 0.048, 0.048, 5e-4];

export const poiseuille = shearFlow({
  title: "Plane Poiseuille flow",
  text: "A force g drives oil along a periodic channel that is 24 particles wide. The speed should be g y (H − y) / 2ν, and each wall should carry half of the force.",
  exact: (y) => (G * y * (WIDTH - y)) / (2 * VISCOSITY),
  width: WIDTH,
  friction: (1000 * G * WIDTH * LENGTH) / 2,
});
