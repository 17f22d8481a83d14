// The parts that every page is laid out from.
import clsx from "clsx";
import { ChevronRight, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "./link";

export type Breadcrumb = { href: string; label: string };

type HeaderProps = {
  title: string;
  trail?: Breadcrumb[];
  badges?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
};

export function PageHeader({ title, trail = [], badges, actions, children }: HeaderProps): ReactNode {
  return (
    <header className="mb-4 grid grid-cols-1 gap-1">
      {trail.length > 0 && (
        <nav
          aria-label="Breadcrumbs"
          className="flex flex-wrap items-center gap-x-1 text-[13px] text-muted print:hidden"
        >
          {" "}
          {trail.map(({ href, label }) => (
            <span key={href} className="flex min-w-0 items-center gap-1">
              <Link href={href} className="max-w-56 truncate py-0.5 hover:text-ink">
                {label}
              </Link>
              <ChevronRight className="size-3.5 shrink-0" />
            </span>
          ))}
        </nav>
      )}
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
        <div className="grid min-w-0 gap-1 sm:flex-1">
          <div className="flex min-h-10 min-w-0 flex-wrap items-center gap-x-2.5 gap-y-1 sm:min-h-8">
            <h1 className="min-w-0 text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
            {badges}
          </div>
          {children && <div className="text-muted wrap-anywhere">{children}</div>}
        </div>
        {actions && (
          <div data-actions className="flex flex-wrap gap-2 print:hidden">
            {actions}
          </div>
        )}
      </div>
    </header>
  );
}

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="mb-2 flex flex-wrap items-center gap-2 print:hidden">{children}</div>;
}

type SectionProps = { title: string; about?: ReactNode; action?: ReactNode; className?: string; children: ReactNode };

export function Section({ title, about, action, className, children }: SectionProps): ReactNode {
  return (
    <section aria-label={title} className={clsx("min-w-0", className)}>
      <div className="mb-2 flex min-h-7 flex-wrap items-center justify-between gap-2">
        <h2 className="font-semibold">{title}</h2>
        {action}
      </div>
      {about && <p className="-mt-1.5 mb-3 text-muted">{about}</p>}
      {children}
    </section>
  );
}

/** One row of a settings page: what it is on the left, the controls on the right. */
export function Setting({
  id,
  title,
  about,
  children,
}: Pick<SectionProps, "title" | "about" | "children"> & { id?: string }): ReactNode {
  return (
    <section
      id={id}
      aria-label={title}
      className="grid grid-cols-1 gap-x-10 gap-y-3 border-b py-6 first-of-type:pt-1 last-of-type:border-0 lg:grid-cols-[16rem_minmax(0,32rem)]"
    >
      <div>
        <h2 className="font-semibold">{title}</h2>
        {about && <p className="mt-1 text-[13px] text-muted">{about}</p>}
      </div>
      <div className="min-w-0">{children}</div>
    </section>
  );
}

export function Empty({
  icon: Icon,
  title,
  actions,
  children,
}: {
  icon: LucideIcon;
  title: string;
  actions?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="grid justify-items-center gap-1 rounded-lg border border-dashed px-6 py-10 text-center">
      <Icon className="mb-1 size-6 text-muted" strokeWidth={1.5} />
      <p className="font-medium wrap-anywhere">{title}</p>
      {children && <p className="max-w-md text-muted">{children}</p>}
      {actions && <div className="mt-3 flex flex-wrap justify-center gap-2">{actions}</div>}
    </div>
  );
}
