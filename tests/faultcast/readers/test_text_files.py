"""Text in a code page, which can only be guessed."""

import pytest

from faultcast.readers.failures.log_file import read_log_file
from faultcast.readers.failures.options import LogOptions
from faultcast.readers.text_files import decode


@pytest.mark.parametrize(
    ("word", "page"),
    [("größe", "cp1252"), ("保存文件时发生错误", "gb18030"), ("ファイルの保存中にエラー", "cp932")],
)
def test_a_guess_is_shown_with_a_word_to_judge_it_by(word, page, capsys):
    assert decode(f"{word},1\n".encode(page), "log.csv") == f"{word},1\n"
    assert f"log.csv: not UTF-8, so read as {page}, which gives {word!r}" in capsys.readouterr().err


def test_text_that_reads_as_a_language_wins():
    text = "Ошибка при сохранении файла,1\n" * 9
    assert decode(text.encode("cp1251"), "log.csv") == text


def test_unicode_and_a_named_encoding_are_no_guess(capsys):
    assert decode("名称".encode(), "a") == decode("名称".encode("gbk"), "b", "gbk") == "名称"
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(("word", "page"), [("名称", "gbk"), ("種類", "cp932"), ("błąd", "cp1250")])
def test_the_words_of_a_filter_decide_the_code_page(word, page, tmp_path):
    log = tmp_path / "log.csv"
    log.write_bytes(f"date,type\n2024-01-01,x\n2024-01-02,{word}\n2024-01-03,x\n".encode(page))
    assert read_log_file(log, LogOptions(where=(f"type!={word}",))).counts == (1, 0, 1)
