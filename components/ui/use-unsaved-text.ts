import { useRef, type FocusEvent } from "react";

type TextControl = HTMLInputElement | HTMLTextAreaElement;

/** A password, a code or a search is not worth a question. */
const holdsWriting = (target: EventTarget): target is TextControl =>
  target instanceof Element &&
  target.matches(
    "textarea, input:is([type=text], :not([type])):not([role=combobox], [autocomplete*=password], [autocomplete=one-time-code])",
  );

/** Finds a field with unsaved writing inside the element that is given `onFocus`. */
export function useUnsavedText() {
  const saved = useRef(new Map<TextControl, string>());
  return {
    onFocus({ target }: FocusEvent) {
      if (holdsWriting(target) && !saved.current.has(target)) saved.current.set(target, target.value);
    },
    markSaved() {
      for (const control of saved.current.keys()) saved.current.set(control, control.value);
    },
    find: () =>
      [...saved.current].find(
        ([{ isConnected, value }, before]) => isConnected && value !== before && value.trim() !== "",
      )?.[0],
  };
}
