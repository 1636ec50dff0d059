import { ColorManagement, LinearSRGBColorSpace, WebGLRenderer } from "three";

// Colours go to the screen exactly as the legend has them.
ColorManagement.enabled = false;

/** It draws things in the order in which they were added, the opaque ones first. */
export function rendererOn(canvas: HTMLCanvasElement, antialias = false): WebGLRenderer {
  try {
    const renderer = new WebGLRenderer({ canvas, preserveDrawingBuffer: true, antialias });
    return Object.assign(renderer, { outputColorSpace: LinearSRGBColorSpace, sortObjects: false, autoClear: false });
  } catch {
    throw new Error(
      "The viewer needs WebGL 2, which is not available here. Turn on hardware acceleration, or update the graphics driver.",
    );
  }
}

export function release(renderer: WebGLRenderer): void {
  renderer.dispose();
  // A page may have only a few contexts, and an unused one is otherwise kept until it is collected.
  renderer.forceContextLoss();
}
