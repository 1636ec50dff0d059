// Bundles the three parts of the desktop app. The engine is not among them: the app starts the same
// dist/api/worker.js as `serve`, which tsc builds along with the command line and the library.
import react from "@vitejs/plugin-react";
import { defineConfig } from "electron-vite";

export default defineConfig({
  main: { build: { outDir: "dist/main" } },
  // A sandboxed preload script must be one CommonJS file.
  preload: { build: { outDir: "dist/preload", rolldownOptions: { output: { format: "cjs" } } } },
  renderer: {
    plugins: [react()],
    // Inlined assets would need data: in the page's content security policy.
    build: {
      outDir: "dist/renderer",
      minify: true,
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      modulePreload: { polyfill: false },
    },
  },
});
