import { shearFlow } from "../profiles.ts";

const [G_ALONG, DEPTH, LENGTH, VISCOSITY] = [3.355, 0.024, 0.048, 5e-3];

export const film = shearFlow({
  title: "A film that runs down a slope",
  text: "Honey, 24 particles deep, runs down a slope of 20°. The speed should be g sin θ y (H − y/2) / ν, and the floor should carry the weight along the slope.",
  exact: (y) => (G_ALONG * y * (DEPTH - y / 2)) / VISCOSITY,
  width: DEPTH,
  friction: 1000 * G_ALONG * DEPTH * LENGTH,
});
