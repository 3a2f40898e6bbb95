"""The page's requests for a plant, without a browser."""

import tomllib


class Draft:
    def __init__(self, client, *paths, **texts):
        self.client, self.state = client, {}
        self.add(*paths, **texts)

    def _post(self, route, **more):
        return self.client.post(f"/api/page/plant{route}", json={"draft": self.state, **more})

    def add(self, *paths, **texts):
        """A keyword such as `plant_toml` is a file's name."""
        files = {path.name: path.read_bytes() for path in paths}
        self.drop(files | {name.replace("_", "."): text for name, text in texts.items()})

    def drop(self, files):
        added = {
            name: self.client.post("/api/page/plant/files", content=data).json()["key"]
            for name, data in files.items()
        }
        answer = self._post("/add", added=added)
        if answer.status_code != 200:
            raise ValueError(answer.json()["detail"])
        self.state = answer.json()

    @property
    def settings(self):
        return self.state["settings"]

    @property
    def roles(self):
        return {each["source"]: each["role"] for each in self.state["parts"]}

    def view(self):
        return self._post("").json()

    def notes(self):
        return [note["text"] for note in self.view()["notes"]]

    def answer(self, label):
        """Press the button of a note."""
        answers = dict(answer for note in self.view()["notes"] for answer in note["answers"])
        self.state |= answers[label]

    def text(self):
        return self._post("/settings").text

    def saved(self):
        return tomllib.loads(self.text())

    def rows(self, **query):
        route = f"/api/page/catalogue/{self.view()['key']}/rows"
        return self.client.get(route, params=query).json()["rows"]
