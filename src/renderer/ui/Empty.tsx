import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

/** A screen with nothing to show, and what to do about that. */
export function Empty({
  icon: Icon,
  title,
  text,
  offer,
  children,
}: {
  icon: LucideIcon;
  title: string;
  text: string;
  /** Shown before the buttons. */
  offer?: ReactNode;
  children?: ReactNode;
}) {
  return (
    <div className="empty">
      <Icon />
      <h2>{title}</h2>
      <p>{text}</p>
      {offer}
      <div className="row">{children}</div>
    </div>
  );
}
