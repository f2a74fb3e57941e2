import { createRoot } from "react-dom/client";
import { startKeypad } from "./desk/keypad";
import { startTalk } from "./desk/talk";
import { startGateway } from "./gateway";
import { startLinkNotices } from "./links/actions";
import { theme } from "./preferences";
import { App } from "./shell/App";
import { stayAwake } from "./shell/awake";
import { startNavigation } from "./shell/navigation";
import { startTitle } from "./shell/title";
import { startAlerts } from "./sound/alerts";
import { startMicrophone } from "./sound/microphone";
import { startOutput } from "./sound/output";
import { follow } from "./store";
import "./styles/index.css";
import { language } from "./text";

const dark = matchMedia("(prefers-color-scheme: dark)");

function applyLook(): void {
  const chosen = theme.get();
  document.documentElement.dataset.theme = chosen === "system"
    ? (dark.matches ? "dark" : "light")
    : chosen;
  document.documentElement.lang = language.get();
}

dark.addEventListener("change", applyLook);
follow([theme, language], applyLook);
startNavigation();
startOutput();
startAlerts();
startMicrophone();
startTalk();
startKeypad();
startLinkNotices();
startTitle();
stayAwake();
void startGateway();

const root = document.getElementById("root");
if (root) createRoot(root).render(<App />);
