export function Logo({ className }: { className: string }) {
  return <img src="/icon.svg" alt="" className={`shrink-0 rounded-[28%] ${className}`} />;
}
