// The result of one view. It shows only the reply to its latest request.

import { part, save, say } from "./dom.js";
import { ask } from "./engine.js";
import { blame } from "./problem.js";
import type { Failure, Job, Replies, Request } from "./protocol.js";

export class Pane<J extends Job> {
  private readonly root: HTMLElement;
  private readonly trouble: HTMLElement;
  private version = 0;
  private timer: number | undefined;

  constructor(
    private readonly job: J,
    private readonly request: () => Omit<Request, "job">,
    private readonly draw: (reply: Replies[J] | undefined) => void,
  ) {
    this.root = part(`${job}-result`);
    this.trouble = part(`${job}-trouble`);
  }

  /** Ask again, unless another change comes within `delay` milliseconds. */
  refresh(delay = 0): void {
    const version = ++this.version;
    this.root.ariaBusy = "true";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.update(version), delay);
  }

  async download(job: "marked" | "handout", format = ""): Promise<void> {
    const reply = await ask({ ...this.request(), job, format });
    if (reply && "error" in reply) this.complain(reply);
    else if (reply) save(reply);
  }

  private async update(version: number): Promise<void> {
    const reply = await ask({ ...this.request(), job: this.job });
    if (!reply || version !== this.version) return;
    const failure = "error" in reply ? reply : undefined;
    this.complain(failure);
    this.draw(failure ? undefined : (reply as Replies[J]));
    this.root.classList.remove("blank");
    this.root.ariaBusy = "false";
  }

  private complain(failure: Failure | undefined): void {
    const field = blame(failure?.key);
    say(this.trouble, failure ? `${field && `${field}: `}${failure.error}` : "");
    if (!failure || field) return;
    const again = this.trouble.appendChild(document.createElement("button"));
    again.textContent = "Try again";
    again.onclick = () => {
      this.refresh();
    };
  }
}
