import "./shell/no-eval.ts";
import "@fontsource-variable/inter/wght.css";
import "./ui/base.css";
import "./ui/controls.css";
import { createRoot } from "react-dom/client";
import { App } from "./shell/App.tsx";
import { startApp } from "./store/app.ts";

startApp();
createRoot(document.getElementById("root") as HTMLElement).render(<App />);
