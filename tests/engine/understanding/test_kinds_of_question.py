"""Each kind of understanding, on a graph whose vocabulary the weights were not trained on."""

import pytest

VERDI = ["Falstaff", "La traviata", "Rigoletto"]
MOZART = ["Don Giovanni", "The Magic Flute"]
ITALIANS = ["Arrigo Boito", "Giacomo Puccini", "Giuseppe Verdi"]

NAMES = {
    "TOSCA librettist": ["Luigi Illica"],
    "operas antonin dvorak": ["Rusalka"],
    "operas composed by Verdi": VERDI,
    "operas composed by Pucini": ["Madama Butterfly", "Tosca"],
    "Rigolleto librettist": ["Francesco Maria Piave"],
    "operas W. A. Mozart": MOZART,
    "La Scala seats": ["2030"],
    "population Venice, Florida": ["25000"],
    "Austrian towns": ["Salzburg"],
    "South African towns": ["Durban"],
    "K527 librettist": ["Lorenzo Da Ponte"],
    "Die Zauberflote duration": ["160"],
    "Rigoletto": ["Rigoletto"],
    "opera with catalogue code K527": ["Don Giovanni"],
    "opera K527": ["Don Giovanni"],
    "Verdi's spouse": ["Giuseppina Strepponi"],
}
RELATIONS = {
    "Verdi wife": ["Giuseppina Strepponi"],
    "where was Puccini born": ["Lucca"],
    "when was Puccini born": ["1858-12-22"],
    "who composed Tosca": ["Giacomo Puccini"],
    "composer born Salzburg": ["Wolfgang Amadeus Mozart"],
    "how long is Parsifal": ["260"],
    "inhabitants Leipzig": ["600000"],
    "theatres Milan": ["Teatro alla Scala"],
    "Siegfried Wagner child": ["Wieland Wagner"],
}
CLASSES = {
    "countries": ["Austria", "Czech Republic", "Denmark", "Germany", "Italy", "South Africa"],
    "artists born Padua": ["Arrigo Boito"],
    "how many poets or composers": ["11"],
    "how many artists": ["11"],
    "comedies": ["Don Giovanni", "Falstaff", "Maskarade"],
    "comedies composed by Verdi": ["Falstaff"],
}
STRUCTURE = {
    "birth place composer Tosca": ["Lucca"],
    "population of the birth place of the composer of Parsifal": ["600000"],
    "composers born Italy": ITALIANS,
    "operas composed Verdi librettist Piave": ["La traviata", "Rigoletto"],
    "Rigoletto premiere venue": ["La Fenice"],
    "operas premiered La Fenice": ["La traviata", "Rigoletto"],
    "operas librettist and composed by Boito": ["Mefistofele"],
    "operas same librettist Tosca": ["Madama Butterfly"],
    "operas composed by Nielsen or Dvorak": ["Maskarade", "Rusalka"],
    "theatres in Milan or Prague or Bayreuth": ["Bayreuth Festspielhaus", "Estates Theatre", "Teatro alla Scala"],
    "Is Lucca the birth place of Puccini?": ["true"],
    "Is Padua the birth place of Puccini?": ["false"],
    "Tosca Puccini": ["composed by"],
}
VALUES = {
    "how many operas Verdi": ["3"],
    "how many seats La Fenice": ["1126"],
    "longest opera": ["Parsifal"],
    "shortest opera Verdi": ["Falstaff"],
    "second longest opera": ["Don Giovanni"],
    "top 3 longest operas": ["Parsifal", "Don Giovanni", "The Magic Flute"],
    "largest town Germany": ["Leipzig"],
    "oldest composer": ["Wolfgang Amadeus Mozart"],
    "youngest composer": ["Carl Nielsen"],
    "theatre most seats": ["Teatro alla Scala"],
    "composer most operas": ["Giuseppe Verdi"],
    "librettist longest opera": ["Richard Wagner"],
    "towns population more than 1 million": ["Milan", "Prague"],
    "theatres seats between 1000 and 2000": ["Bayreuth Festspielhaus", "La Fenice"],
    "composers born after 1842": ["Carl Nielsen", "Giacomo Puccini"],
    "composers born before 1813-06-01": ["Richard Wagner", "Wolfgang Amadeus Mozart"],
    "composers born in May 1813": ["Richard Wagner"],
    "composers born after 22 December 1858": ["Carl Nielsen"],
    "composers born before October 10, 1813": ["Richard Wagner", "Wolfgang Amadeus Mozart"],
    "composers born 1858 or later": ["Carl Nielsen", "Giacomo Puccini"],
    "composers born 1756 or earlier": ["Wolfgang Amadeus Mozart"],
    "composers born 1841-1858": ["Antonín Dvořák", "Arrigo Boito", "Giacomo Puccini"],
    "theatres with 1925 or more seats": ["Bayreuth Festspielhaus", "Teatro alla Scala"],
    "operas 170 minutes or more": ["Don Giovanni", "Parsifal"],
    "theatres with 1126 seats or fewer": ["Estates Theatre", "La Fenice"],
    "composers with two or more operas": ["Giacomo Puccini", "Giuseppe Verdi", "Wolfgang Amadeus Mozart"],
    "towns population under seventy-five thousand": ["Bayreuth", "Venice"],
    "total seats of theatres": ["5740"],
    "composers born 1813": ["Giuseppe Verdi", "Richard Wagner"],
    "operas premiere year after 1890": ["Falstaff", "Madama Butterfly"],
    "operas longer than Don Giovanni": ["Parsifal"],
    "operas longer than 200 minutes": ["Parsifal"],
    "operas language German": ["Parsifal", "The Magic Flute"],
    "total duration operas Puccini": ["260"],
}
NEGATIONS = {
    "comedies not composed by Verdi": ["Don Giovanni", "Maskarade"],
    "operas without librettist": ["Maskarade", "The Magic Flute"],
    "poets who are not composers": ["Francesco Maria Piave", "Jaroslav Kvapil", "Lorenzo Da Ponte", "Luigi Illica"],
    "theatres not in Milan": ["Bayreuth Festspielhaus", "Estates Theatre", "La Fenice"],
}
BOUNDS = {
    "theatres more seats than 2k": ["Teatro alla Scala"],
    "theatres no more than 1,126 seats": ["Estates Theatre", "La Fenice"],
    "theatres below seats 1126": ["Estates Theatre"],
    "theatres seats < 1000": ["Estates Theatre"],
    "theatres seats between 2000 and 1000": ["Bayreuth Festspielhaus", "La Fenice"],
    "towns population between 1 and 3 million": ["Milan", "Prague"],
    "towns population under 30K": ["Venice"],
    "operas shorter than 120": ["Tosca"],
    "composers born after year 1858": ["Carl Nielsen"],
    "composers born since 1858-12": ["Carl Nielsen", "Giacomo Puccini"],
    "composers born in the 1840s": ["Antonín Dvořák", "Arrigo Boito"],
    "theatres seats above average": ["Bayreuth Festspielhaus", "Teatro alla Scala"],
    "composers with at least 3 operas": ["Giuseppe Verdi"],
    "top 2 theatres by seats": ["Teatro alla Scala", "Bayreuth Festspielhaus"],
}
CLAUSES = {
    "operas composed by Nielsen or librettist Kvapil": ["Maskarade", "Rusalka"],
    "composers not born in Italy": ["Antonín Dvořák", "Carl Nielsen", "Richard Wagner", "Wolfgang Amadeus Mozart"],
    "operas name starts with Ma": ["Madama Butterfly", "Maskarade"],
    "theatres whose name contains Fest": ["Bayreuth Festspielhaus"],
    "how many different languages of operas": ["4"],
    "most common language of operas": ["Italian"],
    "maximum duration of operas": ["260"],
    "theatres sorted by seats": ["Estates Theatre", "La Fenice", "Bayreuth Festspielhaus", "Teatro alla Scala"],
}
WHOLE_QUESTIONS = {
    "Which operas did Verdi compose?": VERDI,
    "Give me all operas by Mozart.": MOZART,
    "Who is the wife of Richard Wagner?": ["Cosima Liszt"],
    "How many people live in Prague?": ["1300000"],
}
CASES = NAMES | RELATIONS | CLASSES | STRUCTURE | VALUES | NEGATIONS | BOUNDS | CLAUSES | WHOLE_QUESTIONS


@pytest.mark.parametrize("keywords", CASES)
def test_answers(ask, keywords):
    assert ask(keywords) == CASES[keywords]


def test_a_language_tag_chooses_the_labels(ask):
    assert ask("La Scala located in", language="de") == ["Mailand"]
    assert ask("La Scala located in") == ["Milan"]
