import { toast } from "sonner";
import { type ConsoleActions, useConsole } from "@/components/shell/console-context";
import { UNREACHABLE } from "@/components/ui/form";
import { counted } from "@/lib/base/words";

export function useInvite(): (who: Parameters<ConsoleActions["invite"]>[0]) => Promise<void> {
  const { actions } = useConsole();
  return async (who) => {
    const result = await actions.invite(who).catch(() => undefined);
    if (!result?.ok) toast.error(result?.reason.message ?? UNREACHABLE);
    else
      toast(
        result.value > 0
          ? `${counted(result.value, "invitation")} sent`
          : "No invitation was sent: they can sign in already, have no address, or were just invited.",
      );
  };
}
