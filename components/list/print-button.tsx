"use client";

import { Printer } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { Button } from "@/components/ui/button";

/** `atOnce` is for a page that was opened in order to print it. */
export function PrintButton({ atOnce }: { atOnce?: boolean }): ReactNode {
  useEffect(() => {
    const timer = atOnce ? setTimeout(() => window.print(), 300) : undefined;
    return () => clearTimeout(timer);
  }, [atOnce]);
  return (
    <Button variant="primary" onClick={() => window.print()}>
      <Printer /> Print
    </Button>
  );
}
