import clsx from "clsx";
import { Check, ChevronDown, Ellipsis, type LucideIcon } from "lucide-react";
import { useId, useLayoutEffect, useRef, useState, type KeyboardEvent, type ReactNode } from "react";
import { Button, IconButton } from "./button";

type MenuItem = { label: string; icon?: LucideIcon; danger?: boolean; checked?: boolean; onSelect: () => void };

type MenuProps = {
  label: string;
  items: readonly (MenuItem | false | null | undefined)[];
  icon?: LucideIcon;
  size?: "md" | "sm";
  className?: string;
  /** The button's visible text. Without it the button is an icon. */
  children?: ReactNode;
};

const gapPx = 6;

/** Below its button if there is room, else above, and always on the screen. */
function place(menu: HTMLElement, button: HTMLElement) {
  const anchor = button.getBoundingClientRect();
  const { width, height } = menu.getBoundingClientRect();
  const fitsBelow = anchor.bottom + height + 2 * gapPx <= innerHeight;
  menu.style.top = `${Math.max(gapPx, fitsBelow ? anchor.bottom + gapPx : anchor.top - height - gapPx)}px`;
  menu.style.left = `${Math.max(gapPx, anchor.right - width)}px`;
}

function moveFocus(event: KeyboardEvent<HTMLElement>) {
  if (event.key === "Tab") return event.currentTarget.hidePopover();
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const index = buttons.findIndex((button) => button === event.target);
  const target = { ArrowDown: (index + 1) % buttons.length, ArrowUp: index - 1, Home: 0, End: -1 }[event.key];
  if (target === undefined) return;
  event.preventDefault();
  buttons.at(target)?.focus();
}

/** A native popover: the browser keeps it above everything, closes it on Escape or a press outside, and restores focus. */
export function Menu({ label, items, icon, size, className, children }: MenuProps) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const menu = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);

  useLayoutEffect(() => {
    if (!open || !menu.current || !button.current) return;
    place(menu.current, button.current);
    menu.current.querySelector("button")?.focus();
  }, [open]);

  const trigger = { ref: button, size, className, popoverTarget: id, "aria-haspopup": true, "aria-expanded": open };
  return (
    <>
      {children ? (
        <Button {...trigger} icon={icon}>
          <span className="sr-only">{label}: </span>
          <span className="truncate">{children}</span>
          <ChevronDown aria-hidden className="size-4 shrink-0" />
        </Button>
      ) : (
        <IconButton {...trigger} label={label} icon={icon ?? Ellipsis} />
      )}
      <div
        ref={menu}
        id={id}
        popover="auto"
        role="menu"
        aria-label={open ? label : undefined}
        onToggle={(event) => setOpen(event.newState === "open")}
        onKeyDown={moveFocus}
        className="max-h-[90dvh] w-max max-w-[min(20rem,95vw)] min-w-48 rounded-control border bg-surface p-1.5 text-base font-normal text-ink shadow-float empty:opacity-0"
      >
        {open &&
          items.map(
            (item, index) =>
              item && (
                <button
                  key={index}
                  type="button"
                  tabIndex={-1}
                  role={item.checked === undefined ? "menuitem" : "menuitemradio"}
                  aria-checked={item.checked}
                  onClick={() => {
                    menu.current?.hidePopover();
                    item.onSelect();
                  }}
                  className={clsx(
                    "flex min-h-11 w-full items-center gap-3 rounded-lg px-3 text-start -outline-offset-2 hover:bg-sunken",
                    item.danger && "text-danger",
                  )}
                >
                  {item.icon && <item.icon aria-hidden className="size-5 shrink-0" />}
                  <span className="min-w-0 flex-1">{item.label}</span>
                  {item.checked && <Check aria-hidden className="size-5 shrink-0 text-accent" />}
                </button>
              ),
          )}
      </div>
    </>
  );
}
