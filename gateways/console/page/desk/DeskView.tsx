import { Activity } from "./Activity";
import { Channels } from "./Channels";
import { Dialler } from "./Dialler";

export function DeskView() {
  return (
    <>
      <div className="desk-middle">
        <Channels />
        <Activity />
      </div>
      <Dialler />
    </>
  );
}
