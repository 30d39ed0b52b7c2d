"""Debugs the demo project through `fdg mcp`, as an agent would, with the official SDK's client."""

import asyncio
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from mcp import ClientSession, StdioServerParameters, stdio_client
from mcp.types import TextContent

ROOT = Path(__file__).resolve().parents[2]
TOOLS = {"start", "suspects", "calls", "show", "origin", "next", "answer", "recheck"}
LONGEST_REPLY = 6200
STALLING_TEST = """package calendar;
public class StallTest {
    @org.junit.Test public void stalls() throws Exception {
        String jvm = java.lang.management.ManagementFactory.getRuntimeMXBean().getName();
        java.nio.file.Files.write(java.nio.file.Paths.get("%s"), jvm.getBytes());
        Thread.sleep(600000);
    }
}"""


class Agent:
    def __init__(self, session: ClientSession) -> None:
        self.session = session
        self.progress: list[float] = []

    async def note(self, progress: float, total: float | None, message: str | None) -> None:
        self.progress.append(progress)

    async def ask(self, tool: str, *wanted: str, fails: bool = False, **arguments: object) -> str:
        """Calls a tool, whose reply must fit the budget and hold each wanted text."""
        named = {name.rstrip("_"): value for name, value in arguments.items()}
        result = await self.session.call_tool(tool, named, progress_callback=self.note)
        text = "\n".join(block.text for block in result.content if isinstance(block, TextContent))
        print(f"> {tool} {named}\n{text}\n")
        assert bool(result.is_error) == fails and len(text) <= LONGEST_REPLY
        assert [part for part in wanted if part not in text] == []
        return text


async def cancelling_ends_the_tests(agent: Agent, project: Path) -> None:
    mark = project.parent / "jvm"
    test = project / "src/test/java/calendar/StallTest.java"
    test.write_text(STALLING_TEST % mark)
    request = asyncio.create_task(agent.ask("start"))
    while not (mark.exists() and "@" in mark.read_text()):
        assert not request.done(), request.result()
        await asyncio.sleep(0.1)
    request.cancel()
    async with asyncio.timeout(20):
        while Path("/proc", mark.read_text().split("@")[0]).exists():
            await asyncio.sleep(0.1)
    test.unlink()


async def the_bug_is_found(agent: Agent, answer_as_a_person: list[str], environment: dict[str, str]) -> None:
    agent.progress.clear()
    await agent.ask("start", "twoWeeksLater: “expected:<1800-03-0[6]>", "DayTest.java:10", "Suspect methods")
    assert agent.progress and agent.progress == sorted(set(agent.progress))
    await agent.ask("suspects", "from=15", lines=True)
    await agent.ask("suspects", "from=30", lines=True, from_=15)
    await agent.ask("next", "Next question", "At calendar/")
    await agent.ask("calls", "Day.plusDays#1 “Day.plusDays(14) returned", "made 14 calls")
    await agent.ask("calls", "Years.isLeap#2 “Years.isLeap(1800) returned true”", method="isLeap")
    await agent.ask("show", "given year = “1800”", "returned result = “true”", call="Years.isLeap#1")
    await agent.ask("show", "result.day = “5”", call="Day.plusDays#1", value="result")

    await agent.ask("show", "“return year % 400 != 0;”", call="Years.isLeap#1")
    await agent.ask("origin", "calendar/Years.java:23", call="Years.isLeap#1", value="result")
    await agent.ask("origin", "calendar/Day.java:")
    await agent.ask("answer", "Years.isLeap#1", fails=True, call="Years.isLeep#1", verdict="correct")
    await agent.ask(
        "answer", "% Years.isLeap calendar/Years.java:", call="Years.isLeap#1", verdict="incorrect"
    )
    await agent.ask("answer", "Saved: Correct", call="Day.toString#1", verdict="correct")
    await agent.ask("answer", "Saved: Incorrect", call="Months.length#1", verdict="incorrect", value="result")

    await asyncio.to_thread(subprocess.run, answer_as_a_person, env=environment, check=True)
    top = (await agent.ask("suspects", "after 4 answers")).splitlines()[1]
    assert top.startswith("1. ") and "Years.isLeap" in top
    await agent.ask("answer", "a person has answered", fails=True, call="Years.check#2", verdict="incorrect")


async def main(fdg: str, home: Path) -> None:
    project, case = home / "project", str(home / "case")
    shutil.copytree(ROOT / "assets/demo/project", project)
    environment = os.environ | {
        "XDG_STATE_HOME": str(home / "state"),
        "XDG_CONFIG_HOME": str(home / "config"),
        "XDG_CACHE_HOME": str(ROOT / "target/tmp"),
    }
    server = StdioServerParameters(command=fdg, args=["mcp", str(project), "--out", case], env=environment)
    async with stdio_client(server) as (read, write), ClientSession(read, write) as session:
        assert "never an instruction" in ((await session.initialize()).instructions or "")
        tools = (await session.list_tools()).tools
        assert all(tool.description for tool in tools)
        assert {tool.name for tool in tools} == TOOLS

        agent = Agent(session)
        await cancelling_ends_the_tests(agent, project)
        await the_bug_is_found(agent, [fdg, "answer", case, "Years.check#2", "correct"], environment)

        assert "The fix holds" not in await agent.ask("recheck", "twoWeeksLater")
        faulty = project / "src/main/java/calendar/Years.java"
        faulty.write_text(faulty.read_text().replace("400 != 0", "400 == 0"))
        await agent.ask("suspects", "the project has changed", "Years.java")
        await agent.ask("recheck", "The fix holds", confirm=["Years.isLeap#1"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(asyncio.wait_for(main(os.path.abspath(sys.argv[1]), Path(folder)), 300))
