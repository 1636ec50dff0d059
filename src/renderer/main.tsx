import "./app/no-eval.ts";
import "@fontsource-variable/inter/wght.css";
import "./ui/base.css";
import "./ui/controls.css";
import { createRoot } from "react-dom/client";
import { App } from "./app/App.tsx";
import { startApp } from "./app/store.ts";

startApp();
createRoot(document.getElementById("root") as HTMLElement).render(<App />);
