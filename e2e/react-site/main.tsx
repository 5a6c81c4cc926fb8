import "jsbeeb-econet/embed";
import type { EconetMonitor, EconetStation } from "jsbeeb-econet/embed";
import { StrictMode, useRef, useState } from "react";
import { createRoot } from "react-dom/client";

function Article() {
  const [sender, monitor] = [useRef<EconetStation>(null), useRef<EconetMonitor>(null)];
  const [number, setNumber] = useState(102);
  const [ready, setReady] = useState(0);
  const notify = (): void => {
    monitor.current!.clear();
    monitor.current!.armFault("drop", 0);
    void sender.current!.type(`*I AM GUEST\n*NOTIFY ${number} Yo\n`);
  };
  return (
    <>
      <econet-station ref={sender} station={101} program="hi.bas" start="click" scratch controls={false} />
      <econet-station
        station={number}
        model="Master"
        scratch
        oneconet-ready={({ detail }) => setReady(detail.station)}
      />
      <p>{ready} is ready</p>
      <button onClick={() => sender.current!.type("PROChi\n")}>Greet</button>
      <button onClick={() => setNumber(103)}>Renumber</button>
      <button onClick={notify}>Notify</button>
      <button onClick={() => (monitor.current!.filter = { station: 254, port: 0x99 })}>Filter</button>
      <econet-monitor ref={monitor} compact />
    </>
  );
}

// @ts-expect-error There is no such model.
export const wrong = <econet-station model="Electron" />;
document.addEventListener("econet-frame", ({ detail }) => detail.bytes satisfies Uint8Array);

createRoot(document.getElementById("root")!).render(
  <StrictMode>
    <Article />
  </StrictMode>,
);
