from lab import WINDOW, serve
from made_up import FILE, assigned, cell_of, grades, hand_in, run, worked
from playwright.sync_api import expect

ESSAY = "If R0 < 1 it dies out. <img src=x onerror=\"document.title='ran'\"> [more](javascript:alert(1))"


def test_an_answer_is_marked_in_a_course_with_brackets_and_nothing_else_is_offered(browser, tmp_path):
    course = assigned(home := tmp_path / "EPI101 [2026]", ["o'neill"])
    cell_of(work := worked(course, "o'neill", 7), "03-explain").source = ESSAY
    hand_in(course, {FILE: work})
    with serve(home, words=("mark", "--course")) as server:
        page = browser.new_page(viewport=WINDOW)
        page.route(lambda url: not url.startswith(server.url), lambda route: route.abort())
        page.goto(f"{server.url}/formgrader/manage_assignments?token={server.token}")
        for link in ("03", FILE.removesuffix(".ipynb"), "Submission #1"):
            expect(page.get_by_role("link", name=link, exact=True)).to_be_visible()
            expect(page.get_by_text("Manage")).to_have_count(0)
            page.get_by_role("link", name=link, exact=True).click()
        expect(page.get_by_text("onerror")).to_be_visible()
        expect(page.get_by_text("Marking notes")).to_be_visible()
        expect(page.locator("img[src=x], a[href^=javascript]")).to_have_count(0)
        page.wait_for_load_state("networkidle")
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.locator("[id='03-explain']").fill("1.5")
            page.keyboard.press("Tab")
        signed = {"Authorization": f"token {server.token}"}
        assert not page.request.post(f"{server.url}/formgrader/api/submission/03/o'neill/autograde", headers=signed).ok
        assert page.request.get(server.url + page.locator(".live-notebook a").first.get_attribute("href")).ok
        page.context.close()
    assert "Unwritable" not in server.log.read_text(errors="replace")
    assert run("grade", "03", "--course", course) == 0
    assert (grades(course)["o'neill"]["score"], grades(course)["o'neill"]["to_mark"]) == ("11.5", "0")
    assert "Marking notes" not in (course / "feedback/03/o'neill.html").read_text(encoding="utf-8")
