import clsx from "clsx";
import { useId, useState, type KeyboardEvent, type ReactNode } from "react";
import { useTranslations } from "use-intl";
import { Field, type FieldProps } from "./field";
import { useFieldChange } from "./form";

type ComboboxProps<Item> = FieldProps & {
  placeholder?: string;
  autoFocus?: boolean;
  required?: boolean;
  text: string;
  onTextChange: (text: string) => void;
  items: readonly Item[];
  itemKey: (item: Item) => string;
  renderItem: (item: Item) => ReactNode;
  onSelect: (item: Item) => void;
  /** The items do not answer the text yet. */
  loading?: boolean;
  emptyText?: string;
  /** The last choice is being saved. Typing goes on, but nothing can be chosen. */
  pending?: boolean;
  /** Keeps the list open and in the flow of the page, where a floating one would be cut off. */
  inline?: boolean;
};

const scrollTo = (option: HTMLElement | null) => void option?.scrollIntoView({ block: "nearest" });

export function Combobox<Item>({
  text,
  onTextChange,
  items,
  itemKey,
  renderItem,
  onSelect,
  loading,
  emptyText,
  pending,
  inline,
  ...props
}: ComboboxProps<Item>) {
  const t = useTranslations("common");
  const onFieldChange = useFieldChange();
  const listId = useId();
  const [opened, setOpened] = useState(false);
  const [activeKey, setActiveKey] = useState<string>();
  const open = inline || opened;
  const listed = open && items.length > 0;
  // Enter takes the best match, but never one left over from earlier text.
  const bestMatch = text !== "" && !loading ? 0 : -1;
  const activeIndex = activeKey === undefined ? bestMatch : items.findIndex((item) => itemKey(item) === activeKey);
  const active = listed ? items[activeIndex] : undefined;

  function select(item: Item) {
    if (pending) return;
    setOpened(false);
    setActiveKey(undefined);
    if (props.name) onFieldChange?.(props.name);
    onSelect(item);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.nativeEvent.isComposing) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const next = items.at(
        event.key === "ArrowDown" ? (activeIndex + 1) % items.length : Math.max(activeIndex, 0) - 1,
      );
      setOpened(true);
      if (next !== undefined) setActiveKey(itemKey(next));
    } else if (event.key === "Enter" && open) {
      if (active !== undefined) select(active);
    } else if (event.key === "Escape" && opened && !inline) {
      setOpened(false);
    } else {
      return;
    }
    event.preventDefault();
  }

  return (
    <Field props={props}>
      {(control) => (
        <div className="relative">
          <input
            role="combobox"
            aria-autocomplete="list"
            aria-expanded={listed}
            aria-controls={listId}
            aria-activedescendant={active === undefined ? undefined : `${listId}-${activeIndex}`}
            autoComplete="off"
            dir="auto"
            className="control"
            value={text}
            onChange={(event) => {
              setOpened(true);
              setActiveKey(undefined);
              onTextChange(event.target.value);
            }}
            onClick={() => setOpened(true)}
            onBlur={() => setOpened(false)}
            onKeyDown={onKeyDown}
            {...control}
          />
          {/* Pressing in the list must not blur the input, which would close the list before the click. */}
          <div
            hidden={!open}
            onMouseDown={(event) => event.preventDefault()}
            className={clsx(
              "mt-1.5",
              !inline && "absolute inset-x-0 z-20 rounded-control border bg-surface p-1.5 shadow-float",
            )}
          >
            <ul
              id={listId}
              role="listbox"
              aria-label={t("suggestions")}
              hidden={!listed}
              className="max-h-72 overflow-y-auto"
            >
              {items.map((item, index) => (
                <li
                  key={itemKey(item)}
                  id={`${listId}-${index}`}
                  ref={item === active ? scrollTo : undefined}
                  role="option"
                  aria-selected={item === active}
                  aria-disabled={pending || undefined}
                  onClick={() => select(item)}
                  className="flex min-h-11 cursor-pointer items-center gap-3 rounded-lg px-2.5 py-1.5 -outline-offset-2 outline-accent hover:bg-sunken aria-disabled:opacity-50 aria-selected:bg-accent-soft aria-selected:outline-2"
                >
                  {renderItem(item)}
                </li>
              ))}
            </ul>
            {open && !listed && (
              <p role="status" className="px-2.5 py-2.5 text-muted">
                {loading ? t("loading") : (emptyText ?? t("noMatches"))}
              </p>
            )}
          </div>
        </div>
      )}
    </Field>
  );
}
