import type { ReactNode } from "react";
import { Link } from "@/components/ui/link";
import { PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";

export function SpentLink({ children }: { children: ReactNode }): ReactNode {
  return (
    <>
      <PageHeader title="This link no longer works">It has been used, or has expired. {children}</PageHeader>
      <Link href="/sign-in" className={buttonStyle()}>
        Go to sign-in
      </Link>
    </>
  );
}
