/** Long enough for a person to choose where a file goes. */
const KEEP_MS = 10 * 60_000;

/** A name that any file system takes. */
export function fileName(title: string): string {
  const spelled = title.replaceAll("α", "alpha").replaceAll("β", "beta").toLowerCase();
  return (
    spelled
      .replace(/[^\p{L}\p{N}.]+/gu, "-")
      .slice(0, 80)
      .replace(/^[-.]+|[-.]+$/g, "") || "export"
  );
}

/** A download in a browser. In the desktop app, the same opens the system's save dialog. */
export function saveFile(title: string, extension: string, content: Blob): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = `${fileName(title)}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MS);
}
