import { FileText } from "lucide-react";
import { type ComponentProps, useState } from "react";
import type { Params } from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { request } from "../../store/connection.ts";
import { Button } from "../Button.tsx";
import { saveFile } from "../save-file.ts";

/** `name` is that of the file. */
export async function saveReport(of: Params<"report">, name: string): Promise<void> {
  saveFile(name, "html", new Blob([await request("report", of)], { type: "text/html" }));
}

export function ReportButton({
  of,
  name,
  children = "Save the report",
  ...rest
}: ComponentProps<typeof Button> & { of: Params<"report">; name: string }) {
  const [isBusy, setBusy] = useState(false);
  function save() {
    setBusy(true);
    attempt(saveReport(of, name).finally(() => setBusy(false)));
  }
  return (
    <Button icon={FileText} aria-busy={isBusy} onClick={() => isBusy || save()} {...rest}>
      {children}
    </Button>
  );
}
