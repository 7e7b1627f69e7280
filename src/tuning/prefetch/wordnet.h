/*
 * wordnet.h
 *	  How alike two nouns are, by the files in onto.wordnet_path.
 */
#ifndef ONTO_WORDNET_H
#define ONTO_WORDNET_H

#define MAX_WORD_BYTES 47

/* A word's commonest senses, each with its way up through the hypernyms. */
typedef struct Noun Noun;

/* A palloc'd copy; NULL if the word is unknown, or the files are unusable. */
extern Noun *wordnet_find(const char *lowercase_word);

/* Wu and Palmer's measure, for the closest two senses. */
extern double wordnet_similarity(const Noun *a, const Noun *b);

#endif /* ONTO_WORDNET_H */
