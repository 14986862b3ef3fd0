import type { ComponentProps, MouseEvent } from "react";

/** Moves within /chat. Next follows the address without asking the server, so this is instant and works offline. */
export function showChat(path: string, { replace = false } = {}) {
  if (replace) history.replaceState(null, "", path);
  else if (path !== location.pathname + location.search) history.pushState(null, "", path);
}

export function ChatLink({ href, ...props }: ComponentProps<"a"> & { href: string }) {
  function follow(event: MouseEvent) {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    showChat(href);
  }
  return <a href={href} onClick={follow} {...props} />;
}
