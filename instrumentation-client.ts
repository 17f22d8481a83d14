// Next runs this in the browser before anything else.

// A page that is not found says so by throwing. If the shell has been sent by then, and is hydrated first, React
// reports that as an uncaught error (#419), though the right page is shown.
window.addEventListener("error", (event) => {
  if (event.error?.digest === "NEXT_HTTP_ERROR_FALLBACK;404") event.preventDefault();
});
