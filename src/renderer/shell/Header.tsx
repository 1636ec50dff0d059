import {
  BookOpen,
  BrainCircuit,
  ChartLine,
  Columns3,
  FolderOpen,
  Keyboard,
  Monitor,
  Moon,
  Play,
  SlidersHorizontal,
  Sparkles,
  Sun,
  Table,
  Waves,
} from "lucide-react";
import icon from "../../../resources/icon.svg";
import { COMMANDS } from "../../api/contract.ts";
import { useApp } from "../store/app.ts";
import { runCommand } from "../store/commands.ts";
import { IconButton } from "../ui/Button.tsx";
import { JobsButton } from "../ui/jobs/JobsPanel.tsx";

const TABS = [
  ["workspace", FolderOpen],
  ["predict", Sparkles],
  ["sweep", Columns3],
  ["viewer", Play],
  ["dashboard", ChartLine],
  ["tuning", SlidersHorizontal],
  ["dataset", Waves],
  ["train", BrainCircuit],
  ["study", Table],
] as const;
const THEME_ICONS = { system: Monitor, light: Sun, dark: Moon };

export function Header() {
  const { screen, theme } = useApp((state) => state.preferences);
  const loaded = useApp((state) => state.epoch > 0);
  return (
    <header className="header">
      <span className="brand">
        <img src={icon} alt="" width={22} height={22} />
        <span>Neural SPH</span>
      </span>
      <nav aria-label="Screens">
        {TABS.map(([name, Icon]) => (
          <button
            key={name}
            type="button"
            title={COMMANDS[name].label}
            disabled={!loaded}
            aria-current={screen === name ? "page" : undefined}
            onClick={() => runCommand(name)}
          >
            <Icon />
            {COMMANDS[name].label}
          </button>
        ))}
      </nav>
      <JobsButton />
      <IconButton icon={THEME_ICONS[theme]} label={`Theme: ${theme}`} onClick={() => runCommand("theme")} />
      <IconButton icon={BookOpen} label={COMMANDS.manual.label} onClick={() => runCommand("manual")} />
      <IconButton icon={Keyboard} label={COMMANDS.shortcuts.label} onClick={() => runCommand("shortcuts")} />
    </header>
  );
}
