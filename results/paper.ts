// Toshev, Erbesdobler, Adams and Brandstetter (2024): position MSE, Sinkhorn divergence and kinetic-energy MSE of
// GNS-10-128, by study and variant.
export const PUBLISHED: Record<string, Record<string, [number, number, number]>> = {
  "tgv2d-gns": { plain: [5.3e-4, 5.4e-7, 5.6e-7], p: [4.8e-4, 1.7e-8, 4.8e-7] },
  "rpf2d-gns": {
    plain: [2.7e-2, 3.6e-7, 4.3e-3],
    g: [2.7e-2, 2.7e-7, 3.7e-4],
    "g+p": [2.7e-2, 2.9e-8, 4.1e-4],
    "g+p+ν": [2.7e-2, 3.0e-8, 1.4e-4],
  },
  "ldc2d-gns": { plain: [3.3e-2, 3.1e-4, 1.1e-4], p: [1.6e-2, 2.8e-7, 1.2e-6] },
  "dam2d-gns": {
    plain: [1.9e-1, 3.8e-2, 4.6e-2],
    g: [8.0e-2, 1.3e-2, 9.4e-3],
    p: [9.7e-2, 7.1e-3, 5.8e-3],
    "g+p": [8.4e-2, 7.5e-3, 2.1e-3],
  },
  "tgv3d-gns": { plain: [4.8e-2, 4.1e-6, 3.6e-2], p: [4.6e-2, 9.0e-7, 4.2e-2] },
  "rpf3d-gns": {
    plain: [2.3e-2, 4.4e-7, 1.7e-5],
    g: [2.3e-2, 4.4e-7, 4.1e-5],
    p: [2.3e-2, 1.0e-7, 1.5e-5],
    "g+p": [2.3e-2, 1.3e-7, 4.1e-5],
  },
  "ldc3d-gns": { plain: [3.2e-2, 2.0e-5, 1.3e-7], p: [3.2e-2, 1.1e-6, 2.9e-8] },
};

/** The paper's corrected variant with the lowest energy error, on each case. */
export const BEST_VARIANT = {
  tgv2d: "p",
  rpf2d: "g+p+ν",
  ldc2d: "p",
  dam2d: "g+p",
  tgv3d: "p",
  rpf3d: "p",
  ldc3d: "p",
};

/** LagrangeBench's baselines: the 20-step position MSE of GNS-5-64 and of GNS-10-128. */
export const TWENTY_STEP_MSE = {
  tgv2d: [9.6e-6, 6.6e-6],
  rpf2d: [9.8e-6, 3.3e-6],
  ldc2d: [1.7e-5, 1.4e-5],
  dam2d: [6.3e-5, 3.3e-5],
  tgv3d: [8.3e-3, 5.8e-3],
  rpf3d: [5.2e-5, 1.9e-5],
  ldc3d: [5.7e-5, 4.0e-5],
};

export const twoDigits = (value: number) => value.toExponential(1).replace("e+", "e");
