"""Colour pictures and folders of classes, against Pillow."""

import json

import numpy as np
from pages import drawn_figures
from PIL import Image, ImageOps
from safetensors.numpy import load_file


def planes(picture):
    return np.moveaxis(np.asarray(ImageOps.exif_transpose(picture).convert("RGB")), -1, 0) / 255


def test_every_kind_of_picture_keeps_its_channels_in_a_folder_of_classes(antihebb, tmp_path):
    rng, expected, exif = np.random.default_rng(0), [], Image.Exif()
    exif[0x0112] = 6
    kinds = [("RGB", "png"), ("RGBA", "png"), ("P", "png"), ("L", "png"), ("RGB", "ppm"), ("RGB", "tif")]
    kinds += [("P", "tif"), ("L", "tif"), ("RGB", "jpg"), ("RGB", "turned.png")]
    for label in ("b", "a"):
        (folder := tmp_path / "set/train" / label).mkdir(parents=True)
        for number, (mode, ending) in enumerate(kinds):
            size, options = ((7, 5), {"exif": exif}) if "turned" in ending else ((5, 7), {})
            picture = Image.fromarray(rng.integers(0, 256, (*size, 3), np.uint8)).convert(mode)
            picture.save(path := folder / f"{number}.{ending}", subsampling=0, **options)
            expected.append((number, label, planes(Image.open(path))))
    (tmp_path / "set/test").symlink_to(tmp_path / "set/train")
    antihebb("data", "export", "set", "--colour", "--out", "x.npy", "--labels", "y.npy", cwd=tmp_path)
    expected.sort(key=lambda own: own[:2])
    assert np.load(tmp_path / "y.npy").tolist() == [0, 1] * len(kinds)
    for found, (number, _, picture) in zip(np.load(tmp_path / "x.npy"), expected, strict=True):
        # Decoders of JPEG round differently, and Pillow scales a TIFF's palette by 256 where 257 is right.
        levels = {("RGB", "jpg"): 3, ("P", "tif"): 1.01}.get(kinds[number], 0.001)
        np.testing.assert_allclose(found, picture.ravel(), atol=levels / 255)
    assert "--colour keeps" in antihebb("data", "export", "set", "--out", "grey.npy", cwd=tmp_path).stderr


def test_a_model_of_colour_encodes_a_folder_whose_subfolders_label_it(antihebb, cifar, tmp_path):
    def run(line):
        return json.loads(antihebb(*line.split(), "--json", cwd=tmp_path).stdout)

    (tmp_path / "set").symlink_to(cifar / "train")
    paths = sorted(cifar.glob("train/*/*"), key=lambda path: (path.parent, int(path.stem)))
    pictures = np.array([planes(Image.open(path)) for path in paths], np.float32)
    np.save(tmp_path / "last.npy", np.moveaxis(pictures, 1, -1))
    run("train pca --input set --colour --units 5 --out pca")
    stored = load_file(tmp_path / "pca")
    for source in ("set", "last.npy"):
        run(f"encode pca {source} --out codes.npy --force")
        expected = (pictures.reshape(len(pictures), -1) - stored["mean"]) @ stored["forward"].T
        np.testing.assert_allclose(np.load(tmp_path / "codes.npy"), expected, atol=1e-3)
    assert (
        run("metrics lda --train codes.npy --train-labels set --test codes.npy --test-labels set")["accuracy"]
        == 1
    )

    run("train pca --input set --colour --patches 16 --count 200 --units 5 --out patches")
    run("encode patches set --out tiles.npy")
    stored = load_file(tmp_path / "patches")
    second = (pictures[0, :, :16, 16:].ravel() - stored["mean"]) @ stored["forward"].T
    np.testing.assert_allclose(np.load(tmp_path / "tiles.npy")[1], second, atol=1e-3)
    assert (
        "channels last"
        in antihebb(*"train coates --input last.npy --out m".split(), code=1, cwd=tmp_path).stderr
    )


def test_a_wide_code_of_a_folder_is_classified_and_drawn(antihebb, browser, cifar, tmp_path):
    (tmp_path / "wide.toml").write_text("[[layer]]\nmodel = 'random'\nunits = 10\nkernel = 3")
    line = f"suite classify wide.toml --dataset {cifar} --colour --alone"
    line += " --set suite.controls=false --set suite.samples=50"
    (found,) = json.loads(antihebb(*line.split(), "--out", "out", "--json", cwd=tmp_path).stdout)["models"]
    assert found["accuracy"] > 0.9 and found["head_rate"] > 0
    assert len(drawn_figures(browser, tmp_path / "out/report.html", 1100)) == 2
